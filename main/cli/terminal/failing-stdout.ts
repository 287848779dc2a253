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

/** For a command whose exit status tells of something that is still to happen. */
export function outliveReader(): void {
  endsWithReader = false;
}
