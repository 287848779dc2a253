/** The ANSI colours and styles in force at some point of a log. */
export interface Colours {
  /** The parameters in force for each aspect, such as `{ foreground: '38;5;208' }`. */
  active: Record<string, string>;
  /** The start of an escape sequence whose end has not come yet. */
  partial: string;
}

const ESCAPE = '\u001b';
const STYLE = new RegExp(`${ESCAPE}\\[([\\d;:]{0,64})m`, 'g');
const UNFINISHED = new RegExp(`${ESCAPE}(\\[[\\d;:]{0,64})?$`);
const LONGEST_UNFINISHED = 66;

const SWITCHES: Record<number, string> = { 1: 'bold', 2: 'dim', 3: 'italic', 4: 'underline', 7: 'inverse' };
const RESETS: Record<number, string[]> = {
  22: ['bold', 'dim'],
  23: ['italic'],
  24: ['underline'],
  27: ['inverse'],
  39: ['foreground'],
  49: ['background'],
};

export function advanceColours(colours: Colours, bytes: Buffer): void {
  if (!colours.partial && !bytes.includes(ESCAPE)) return;
  const text = colours.partial + bytes.toString('latin1');
  const active = new Map(Object.entries(colours.active));
  // Nothing before the last reset has any effect, and most coloured lines end with one.
  const lastReset = Math.max(0, text.lastIndexOf(`${ESCAPE}[m`), text.lastIndexOf(`${ESCAPE}[0m`));
  for (const [, parameters = ''] of text.slice(lastReset).matchAll(STYLE)) apply(active, parameters);
  colours.active = Object.fromEntries(active);
  colours.partial = UNFINISHED.exec(text.slice(-LONGEST_UNFINISHED))?.[0] ?? '';
}

/** The escape sequence that sets these colours from scratch. */
export function escapeFor({ active }: Colours): string {
  const parameters = Object.values(active);
  return parameters.length > 0 ? `${ESCAPE}[${parameters.join(';')}m` : '';
}

function apply(active: Map<string, string>, parameters: string): void {
  const codes = parameters.split(';');
  for (let code = codes.shift(); code !== undefined; code = codes.shift()) {
    const number = Number.parseInt(code, 10) || 0;
    const hasArguments = code === '38' || code === '48';
    const whole = hasArguments ? [code, ...codes.splice(0, codes[0] === '5' ? 2 : 4)].join(';') : code;
    const aspect = aspectOf(number);
    if (number === 0) active.clear();
    else if (aspect) active.set(aspect, whole);
    else RESETS[number]?.forEach((reset) => active.delete(reset));
  }
}

function aspectOf(code: number): string | undefined {
  if ((code >= 30 && code <= 38) || (code >= 90 && code <= 97)) return 'foreground';
  if ((code >= 40 && code <= 48) || (code >= 100 && code <= 107)) return 'background';
  return SWITCHES[code];
}
