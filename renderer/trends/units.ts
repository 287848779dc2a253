import type { Measure } from '../../main/model/views/builds/trends.ts';
import { formatPercent } from '../coverage/percent.ts';
import { formatBytes } from '../format/text.ts';
import { formatFinalDuration } from '../format/time.ts';

interface Unit {
  format: (value: number) => string;
  /** The steps that an axis may take. Without them, any round number. */
  steps?: number[];
}

const times = (unit: number, factors: number[]): number[] => factors.map((factor) => unit * factor);
const decimal = new Intl.NumberFormat('en', { maximumSignificantDigits: 15 });
const short = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 5 });
const scientific = new Intl.NumberFormat('en', { notation: 'scientific', maximumSignificantDigits: 3 });

export const UNITS: Record<Measure['unit'], Unit> = {
  ms: {
    format: (ms) => formatFinalDuration(Math.round(ms)),
    steps: [
      ...[1, 2, 5, 10, 20, 50, 100, 200, 500],
      ...[1000, 60_000].flatMap((unit) => times(unit, [1, 2, 5, 10, 15, 30])),
      ...times(3_600_000, [1, 2, 3, 6, 12, 24, 48, 168, 720, 8760]),
    ],
  },
  bytes: {
    format: (bytes) => formatBytes(bytes),
    steps: Array.from({ length: 50 }, (_, power) => 2 ** power),
  },
  percent: { format: (value) => `${Math.round(value)}%`, steps: [25, 50] },
  decimalPercent: { format: formatPercent, steps: [0.1, 0.2, 0.5, 1, 2, 5, 10, 25, 50] },
  count: {
    format: (value) => decimal.format(Math.round(value)),
    steps: Array.from({ length: 10 }, (_, power) => times(10 ** power, [1, 2, 5])).flat(),
  },
  number: { format: (value) => decimal.format(Number(value.toPrecision(12))) },
};

export function formatValue(unit: Measure['unit'], value: number | null | undefined): string {
  return typeof value === 'number' ? UNITS[unit].format(value) : '–';
}

/** Formats a value as briefly as possible, for an axis. */
export function formatTick(unit: Measure['unit'], value: number): string {
  if (value === 0) return '0';
  if (unit === 'ms' && value < 1000) return `${value}ms`;
  if (unit === 'bytes') return formatBytes(value, { decimals: 2 }).replace(/\.00|(?<=\.\d)0/, '');
  if (unit !== 'number') return UNITS[unit].format(value).replace(/\.0(?=\D)/, '');
  const size = Math.abs(value);
  return (size < 1e-4 || size >= 1e15 ? scientific : short).format(value);
}
