/** What an import may make of the workers that dial in to Buildbot. */
export const importedWorkerTypes = ['inbound', 'ssh', 'local'] as const;
