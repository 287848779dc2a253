import { LazyList } from '../../../api/http/lazy-json.ts';
import { escapeXml, XML_DECLARATION } from '../../../api/status/xml.ts';
import type { Fault } from './fault.ts';

/** XML-RPC has no null, so a member that is null is left out. */
export type Value =
  string | number | boolean | Value[] | LazyList<Value> | { [member: string]: Value | null };

function scalar(value: string | number | boolean): string {
  if (typeof value === 'string') return `<string>${escapeXml(value)}</string>`;
  if (typeof value === 'boolean') return `<boolean>${Number(value)}</boolean>`;
  return value === (value | 0) ? `<int>${value}</int>` : `<double>${value}</double>`;
}

function* write(value: Value): Generator<string> {
  if (typeof value !== 'object') {
    yield `<value>${scalar(value)}</value>`;
  } else if (Array.isArray(value) || value instanceof LazyList) {
    yield '<value><array><data>';
    for (const item of Array.isArray(value) ? value : value.items()) yield* write(item);
    yield '</data></array></value>';
  } else {
    yield '<value><struct>';
    for (const [name, member] of Object.entries(value)) {
      if (member === null) continue;
      yield `<member><name>${escapeXml(name)}</name>`;
      yield* write(member);
      yield '</member>';
    }
    yield '</struct></value>';
  }
}

export function* writeAnswer(value: Value): Generator<string> {
  yield `${XML_DECLARATION}<methodResponse><params><param>`;
  yield* write(value);
  yield '</param></params></methodResponse>\n';
}

export function* writeFault({ code, message }: Fault): Generator<string> {
  yield `${XML_DECLARATION}<methodResponse><fault>`;
  yield* write({ faultCode: code, faultString: message });
  yield '</fault></methodResponse>\n';
}
