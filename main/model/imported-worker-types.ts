/** The worker types to which the importer can convert Buildbot's workers. */
export const importedWorkerTypes = ['inbound', 'ssh', 'local'] as const;
