/** A worker had no disk space for a file. The build is retried, since that says nothing about its source. */
export class WorkerDiskFull extends Error {}
