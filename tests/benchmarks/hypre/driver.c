/* hypre on one system, in one process and on one thread.
 *
 * Usage: driver pfmg|boomeramg FOLDER NX NY NZ
 * Writes the solution to the folder, and prints the seconds of the set-up and the solve.
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <HYPRE_struct_ls.h>
#include <mpi.h>

#define TOLERANCE 1e-10
#define MOST_ITERATIONS 500

/* Compressed rows, with x varying fastest. */
typedef struct {
    int size, cells[3];
    int *starts, *columns;
    double *values, *load, *solution;
} System;

static void require(int holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "hypre driver: %s\n", what);
        exit(2);
    }
}

static FILE *open_in(const char *folder, const char *name, const char *mode) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, mode);
    require(file != NULL, "cannot open a file");
    return file;
}

static void *read_array(const char *folder, const char *name, size_t width, size_t count) {
    FILE *file = open_in(folder, name, "rb");
    void *array = malloc(width * count);
    require(array != NULL && fread(array, width, count, file) == count, "cannot read a file");
    fclose(file);
    return array;
}

/* The diagonal and the link to the cell before along each axis: half of a symmetric stencil. */
static HYPRE_StructMatrix stencil_matrix(const System *system, HYPRE_StructGrid grid, int axes,
                                         int *lower, int *upper) {
    int width = axes + 1, entries[] = {0, 1, 2, 3};
    int strides[] = {0, 1, system->cells[0], system->cells[0] * system->cells[1]};
    HYPRE_StructStencil stencil;
    HYPRE_StructStencilCreate(axes, width, &stencil);
    for (int entry = 0; entry < width; entry++) {
        int offset[] = {-(entry == 1), -(entry == 2), -(entry == 3)};
        HYPRE_StructStencilSetElement(stencil, entry, offset);
    }
    double *values = calloc((size_t)system->size * width, sizeof(double));
    for (int row = 0; row < system->size; row++)
        for (int slot = system->starts[row]; slot < system->starts[row + 1]; slot++)
            for (int entry = 0; entry < width; entry++)
                if (row - system->columns[slot] == strides[entry])
                    values[(size_t)row * width + entry] = system->values[slot];
    HYPRE_StructMatrix matrix;
    HYPRE_StructMatrixCreate(MPI_COMM_WORLD, grid, stencil, &matrix);
    HYPRE_StructMatrixSetSymmetric(matrix, 1);
    HYPRE_StructMatrixInitialize(matrix);
    HYPRE_StructMatrixSetBoxValues(matrix, lower, upper, width, entries, values);
    HYPRE_StructMatrixAssemble(matrix);
    free(values);
    return matrix;
}

/* Conjugate gradients, preconditioned by one cycle of PFMG with symmetric red-black smoothing. */
static double pfmg(System *system) {
    int axes = system->cells[2] > 1 ? 3 : 2, lower[] = {0, 0, 0}, upper[3];
    for (int axis = 0; axis < 3; axis++)
        upper[axis] = system->cells[axis] - 1;
    HYPRE_StructGrid grid;
    HYPRE_StructGridCreate(MPI_COMM_WORLD, axes, &grid);
    HYPRE_StructGridSetExtents(grid, lower, upper);
    HYPRE_StructGridAssemble(grid);
    HYPRE_StructMatrix matrix = stencil_matrix(system, grid, axes, lower, upper);
    HYPRE_StructVector vectors[2];
    for (int each = 0; each < 2; each++) {
        HYPRE_StructVectorCreate(MPI_COMM_WORLD, grid, &vectors[each]);
        HYPRE_StructVectorInitialize(vectors[each]);
        HYPRE_StructVectorSetBoxValues(vectors[each], lower, upper,
                                       each ? system->solution : system->load);
        HYPRE_StructVectorAssemble(vectors[each]);
    }

    double start = MPI_Wtime();
    HYPRE_StructSolver solver, cycle;
    HYPRE_StructPFMGCreate(MPI_COMM_WORLD, &cycle);
    HYPRE_StructPFMGSetMaxIter(cycle, 1);
    HYPRE_StructPFMGSetTol(cycle, 0.0);
    HYPRE_StructPFMGSetZeroGuess(cycle);
    HYPRE_StructPFMGSetRelaxType(cycle, 2);
    HYPRE_StructPFMGSetRAPType(cycle, 1); /* Red-black smoothing needs non-Galerkin levels. */
    HYPRE_StructPCGCreate(MPI_COMM_WORLD, &solver);
    HYPRE_StructPCGSetTol(solver, TOLERANCE);
    HYPRE_StructPCGSetTwoNorm(solver, 1);
    HYPRE_StructPCGSetMaxIter(solver, MOST_ITERATIONS);
    HYPRE_StructPCGSetPrecond(solver, HYPRE_StructPFMGSolve, HYPRE_StructPFMGSetup, cycle);
    HYPRE_StructPCGSetup(solver, matrix, vectors[0], vectors[1]);
    require(HYPRE_StructPCGSolve(solver, matrix, vectors[0], vectors[1]) == 0, "no convergence");
    double seconds = MPI_Wtime() - start;

    HYPRE_StructVectorGetBoxValues(vectors[1], lower, upper, system->solution);
    return seconds;
}

/* Conjugate gradients, preconditioned by one cycle of BoomerAMG with its defaults. */
static double boomeramg(System *system) {
    int size = system->size;
    int *rows = malloc(size * sizeof(int)), *lengths = malloc(size * sizeof(int));
    for (int row = 0; row < size; row++) {
        rows[row] = row;
        lengths[row] = system->starts[row + 1] - system->starts[row];
    }
    HYPRE_IJMatrix assembled;
    HYPRE_ParCSRMatrix matrix;
    HYPRE_IJMatrixCreate(MPI_COMM_WORLD, 0, size - 1, 0, size - 1, &assembled);
    HYPRE_IJMatrixSetObjectType(assembled, HYPRE_PARCSR);
    HYPRE_IJMatrixSetRowSizes(assembled, lengths);
    HYPRE_IJMatrixInitialize(assembled);
    HYPRE_IJMatrixSetValues(assembled, size, lengths, rows, system->columns, system->values);
    HYPRE_IJMatrixAssemble(assembled);
    HYPRE_IJMatrixGetObject(assembled, (void **)&matrix);
    HYPRE_IJVector filled[2];
    HYPRE_ParVector vectors[2];
    for (int each = 0; each < 2; each++) {
        HYPRE_IJVectorCreate(MPI_COMM_WORLD, 0, size - 1, &filled[each]);
        HYPRE_IJVectorSetObjectType(filled[each], HYPRE_PARCSR);
        HYPRE_IJVectorInitialize(filled[each]);
        HYPRE_IJVectorSetValues(filled[each], size, rows, each ? system->solution : system->load);
        HYPRE_IJVectorAssemble(filled[each]);
        HYPRE_IJVectorGetObject(filled[each], (void **)&vectors[each]);
    }

    double start = MPI_Wtime();
    HYPRE_Solver solver, cycle;
    HYPRE_BoomerAMGCreate(&cycle);
    HYPRE_BoomerAMGSetMaxIter(cycle, 1);
    HYPRE_BoomerAMGSetTol(cycle, 0.0);
    HYPRE_ParCSRPCGCreate(MPI_COMM_WORLD, &solver);
    HYPRE_ParCSRPCGSetTol(solver, TOLERANCE);
    HYPRE_ParCSRPCGSetTwoNorm(solver, 1);
    HYPRE_ParCSRPCGSetMaxIter(solver, MOST_ITERATIONS);
    HYPRE_ParCSRPCGSetPrecond(solver, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, cycle);
    HYPRE_ParCSRPCGSetup(solver, matrix, vectors[0], vectors[1]);
    require(HYPRE_ParCSRPCGSolve(solver, matrix, vectors[0], vectors[1]) == 0, "no convergence");
    double seconds = MPI_Wtime() - start;

    HYPRE_IJVectorGetValues(filled[1], size, rows, system->solution);
    return seconds;
}

int main(int count, char **arguments) {
    require(count == 6, "usage: driver pfmg|boomeramg FOLDER NX NY NZ");
    MPI_Init(NULL, NULL);
    HYPRE_Init();
    const char *folder = arguments[2];
    System system = {.size = 1};
    for (int axis = 0; axis < 3; axis++) {
        system.cells[axis] = atoi(arguments[3 + axis]);
        system.size *= system.cells[axis];
    }
    system.starts = read_array(folder, "starts", sizeof(int), system.size + 1);
    system.columns = read_array(folder, "columns", sizeof(int), system.starts[system.size]);
    system.values = read_array(folder, "values", sizeof(double), system.starts[system.size]);
    system.load = read_array(folder, "load", sizeof(double), system.size);
    system.solution = calloc(system.size, sizeof(double));

    printf("%g\n", strcmp(arguments[1], "pfmg") == 0 ? pfmg(&system) : boomeramg(&system));

    FILE *file = open_in(folder, "solution", "wb");
    fwrite(system.solution, sizeof(double), system.size, file);
    require(fclose(file) == 0, "cannot write the solution");
    HYPRE_Finalize();
    MPI_Finalize();
    return 0;
}
