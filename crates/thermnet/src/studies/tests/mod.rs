mod cancellation;
mod coverage;
