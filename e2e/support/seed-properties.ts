import fc from 'fast-check';

// With a fixed seed, no property test can pass on one run and fail on the next.
fc.configureGlobal({ seed: 1 });
