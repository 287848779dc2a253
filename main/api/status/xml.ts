import { stripVTControlCharacters } from 'node:util';

export const XML_DECLARATION = '<?xml version="1.0" encoding="utf-8"?>\n';

const FORBIDDEN = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
const ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\r': '&#13;',
};

/** Removes colour codes, and replaces each character that XML 1.0 cannot hold even as an escape. */
export function fitForXml(text: string): string {
  return stripVTControlCharacters(text).replace(FORBIDDEN, '\ufffd');
}

/** Escapes text for an element's content or a double-quoted attribute, in XML or HTML. */
export function escapeXml(text: string): string {
  return fitForXml(text).replace(/[&<>"\r]/g, (character) => ESCAPES[character] ?? character);
}
