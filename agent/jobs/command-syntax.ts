export interface WorkflowCommand {
  /** In lower case, as the names of the properties are. */
  readonly name: string;
  readonly properties: ReadonlyMap<string, string>;
  readonly data: string;
  /** The data before its escapes were replaced. */
  readonly rawData: string;
}

interface Syntax {
  readonly open: string;
  readonly close: string;
  readonly separator: string;
  readonly inProperty: RegExp;
  readonly inData: RegExp;
}

const SYNTAXES: readonly Syntax[] = [
  { open: '::', close: '::', separator: ',', inProperty: /%(0D|0A|3A|2C|25)/g, inData: /%(0D|0A|25)/g },
  // The form that older actions still print.
  { open: '##[', close: ']', separator: ';', inProperty: /%(0D|0A|3B|5D|25)/g, inData: /%(0D|0A|3B|5D|25)/g },
];

/** Reads `::name key=value,key=value::data`, from a line without its end. The name may be any. */
export function parseCommand(whole: string): WorkflowCommand | undefined {
  const line = whole.trimStart();
  const syntax = SYNTAXES.find(({ open }) => line.startsWith(open));
  const end = syntax ? line.indexOf(syntax.close, syntax.open.length) : -1;
  if (!syntax || end < 0) return undefined;

  const [name, list] = splitAt(line.slice(syntax.open.length, end), ' ');
  const properties = new Map<string, string>();
  for (const property of list.trim().split(syntax.separator)) {
    const [key, value] = splitAt(property, '=');
    if (value) properties.set(key.trim().toLowerCase(), withoutEscapes(value, syntax.inProperty));
  }
  const rawData = line.slice(end + syntax.close.length);
  return { name: name.toLowerCase(), properties, data: withoutEscapes(rawData, syntax.inData), rawData };
}

function splitAt(text: string, separator: string): [string, string] {
  const at = text.indexOf(separator);
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + 1)];
}

function withoutEscapes(text: string, escapes: RegExp): string {
  return text.replace(escapes, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
