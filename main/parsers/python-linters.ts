import type { Diagnostic } from '../model/findings.ts';

/** A message, and the category in which its step counts it. */
export interface LintMessage extends Diagnostic {
  readonly kind: string;
}

export interface Linter {
  /** In the order of the step's text. */
  readonly kinds: readonly string[];
  read(line: string): LintMessage | undefined;
}

const PLACE = /^((?:\w:)?[^:\s][^:]*):(\d+):(?:(\d+):?)? (.+)$/;

const PYFLAKES_KINDS = {
  syntax:
    /invalid syntax|was never closed|unterminated |unmatched '|unexpected (?:indent|EOF)|^expected |unindent |Missing parentheses|problem decoding/,
  undefined: /^undefined name/,
  unused: /imported but unused/,
  redefs: /^redefinition of unused/,
  'import*': /\*' used; unable to detect undefined names/,
};

export const pyflakesMessages: Linter = {
  kinds: [...Object.keys(PYFLAKES_KINDS), 'misc'],
  read(text) {
    const [, file, line, column, message] = PLACE.exec(text) ?? [];
    if (!message || !file?.match(/\.pyi?$|^\S+$/) || /^(?:g?make\b|Makefile$)/.test(file)) return undefined;
    const kind = Object.entries(PYFLAKES_KINDS).find(([, pattern]) => pattern.test(message))?.[0] ?? 'misc';
    const severity = kind === 'syntax' || kind === 'undefined' ? 'error' : 'warning';
    return { kind, severity, message, file, line: Number(line), column: Number(column) || undefined };
  },
};

const PYLINT_KINDS = ['fatal', 'error', 'warning', 'refactor', 'convention', 'info'];
const PYLINT_CODE = /^\[?([FEWRCI])(?:\d{4})?[\](,:]/;
// Before version 2, a message named no file.
const OLD_PYLINT = /^([FEWRCI])(?:\d{4})?: *(\d+)(?:, *\d+)?: ?(.+)$/;

export const pylintMessages: Linter = {
  kinds: PYLINT_KINDS,
  read(text) {
    const [, oldLetter, oldLine, oldMessage] = OLD_PYLINT.exec(text) ?? [];
    const [, file, line = oldLine, column, message = oldMessage] = (!oldLetter && PLACE.exec(text)) || [];
    const letter = oldLetter ?? PYLINT_CODE.exec(message ?? '')?.[1];
    const kind = letter && PYLINT_KINDS.find((name) => name.startsWith(letter.toLowerCase()));
    if (!kind || !message) return undefined;
    const severity = kind === 'fatal' || kind === 'error' ? 'error' : 'warning';
    // pylint counts columns from 0.
    return {
      kind,
      severity,
      message,
      file,
      line: Number(line),
      column: column ? Number(column) + 1 : undefined,
    };
  },
};

const EPYDOC_KINDS = { 'import-errors': /^Error importing /, errors: /Error: /, warnings: /Warning: / };

export const epydocMessages: Linter = {
  kinds: Object.keys(EPYDOC_KINDS),
  read(text) {
    const kind = Object.entries(EPYDOC_KINDS).find(([, pattern]) => pattern.test(text))?.[0];
    // The documentation is written all the same, so nothing here fails the step.
    return kind ? { kind, severity: 'warning', message: text.trim() } : undefined;
  },
};
