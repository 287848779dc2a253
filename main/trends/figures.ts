import type { PropertyValue } from '../model/farm.ts';
import type { SourcedProperties } from '../store/builds/builds.ts';

/** Properties that identify a build, and are no measurements even when they are digits. */
const IDENTIFIERS = new Set([
  'buildnumber',
  'buildername',
  'workername',
  'scheduler',
  'reason',
  'owner',
  'branch',
  'revision',
  'got_revision',
]);

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,3})?$/i;
const LONGEST_NUMBER = 32;

/** The properties that are numbers, or text that is one, as a `setProperty` step gives it. */
export function figuresOf(properties: SourcedProperties): Map<string, number> {
  const figures = Object.entries(properties)
    .map(([name, { value }]) => [name, toNumber(value)] as const)
    .filter(([name, value]) => Number.isFinite(value) && !IDENTIFIERS.has(name));
  return new Map(figures);
}

function toNumber(value: PropertyValue): number {
  if (typeof value !== 'string') return typeof value === 'number' ? value : NaN;
  const text = value.trim().replace(/\s?%$/, '');
  return text.length <= LONGEST_NUMBER && DECIMAL.test(text) ? Number(text) : NaN;
}
