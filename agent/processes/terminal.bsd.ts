/** How a BSD terminal echoes the key for the end of input: its name, and two backspaces. */
const END_OF_INPUT_ECHO = Buffer.from('^D\b\b');

/**
 * BSD's `script` types the end of input as soon as it starts, before the command can turn echoing off. This gives a
 * filter for its output that drops that one echo.
 */
export function withoutEndOfInputEcho(): (bytes: Buffer) => Buffer {
  let isDropped = false;
  return (bytes) => {
    const at = isDropped ? -1 : bytes.indexOf(END_OF_INPUT_ECHO);
    if (at < 0) return bytes;
    isDropped = true;
    return Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + END_OF_INPUT_ECHO.length)]);
  };
}
