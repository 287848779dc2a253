/* eslint-disable no-control-regex -- Escape sequences are made of control characters. */
const TITLE_OR_LINK = /\u001b\][^\u0007\u001b\u009c]*(?:\u0007|\u001b\\|\u009c)/;
const STYLE_OR_MOVE = /[\u001b\u009b][[\]()#;?]*(?:\d{1,4}(?:[;:]\d{0,4})*)?[\dA-PR-TZcf-nq-uy=><~]/;
/* eslint-enable no-control-regex */
const ESCAPE_SEQUENCE = new RegExp(`${TITLE_OR_LINK.source}|${STYLE_OR_MOVE.source}`, 'g');

/** Removes a terminal's escape sequences. Node's own function takes quadratic time over unfinished ones. */
export function withoutEscapes(text: string): string {
  return text.includes('\u001b') ? text.replace(ESCAPE_SEQUENCE, '') : text;
}
