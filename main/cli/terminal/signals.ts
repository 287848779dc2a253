/** What `serve` does on which signal. */
export function signalsOf(platform: NodeJS.Platform): Record<'end' | 'reload', NodeJS.Signals[]> {
  // On Windows, SIGHUP says that the console is closing, and the process is killed some seconds later.
  if (platform === 'win32') return { end: ['SIGINT', 'SIGBREAK', 'SIGHUP'], reload: [] };
  return { end: ['SIGINT', 'SIGTERM'], reload: ['SIGHUP'] };
}
