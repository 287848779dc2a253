let endsWithReader = true;

/** Output that cannot be written fails the command, unless its reader, such as `head`, has merely left. */
export function watchStdout(): void {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') {
      console.error(`The output cannot be written: ${error.message}`);
      process.exit(1);
    }
    if (endsWithReader) process.exit();
  });
}

/** Keeps the process running after its reader has left, for a command whose exit status is a build's result. */
export function outliveReader(): void {
  endsWithReader = false;
}
