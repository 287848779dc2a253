/** The codes are those that XML-RPC servers have agreed on. */
const CODES = {
  'not well formed': -32700,
  'not a call': -32600,
  'no such method': -32601,
  'wrong parameters': -32602,
  refused: -32500,
};

export class Fault extends Error {
  readonly code: number;

  constructor(kind: keyof typeof CODES, message: string) {
    super(message);
    this.code = CODES[kind];
  }
}
