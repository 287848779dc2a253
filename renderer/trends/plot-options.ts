import uPlot from 'uplot';
import type { Measure, TrendBuild } from '../../main/model/views/builds/trends.ts';
import { isFailure } from '../ui/status.tsx';
import { isolatedIn, type Layer, stack } from './layers.ts';
import { formatTick, UNITS } from './units.ts';

export interface Picture {
  readonly measure: Measure;
  readonly builds: readonly TrendBuild[];
  readonly layers: readonly Layer[];
}

/** The kinds drawn as bars, since each build produces them anew. Values that carry over between builds are lines. */
const BARS: Measure['kind'][] = ['duration', 'queueTime'];
const CLOSE_UP: Measure['kind'][] = ['tests', 'coverage', 'treeSize', 'property'];
const MOST_DOTS = 40;
const MOST_SPACED_BARS = 150;

export function hasBars({ kind }: Measure): boolean {
  return BARS.includes(kind);
}

/** A canvas knows no CSS variables, so the tokens are read from `style`. Builds are at 0, 1, 2 and so on. */
export function describePlot(
  picture: Picture,
  style: CSSStyleDeclaration,
): { options: Omit<uPlot.Options, 'width' | 'height'>; data: uPlot.AlignedData } {
  const { measure, builds, layers } = picture;
  const token = (name: string): string => style.getPropertyValue(name).trim();
  const tops = stack(layers);
  const draw = hasBars(measure) ? bars : line;
  const axis = { stroke: token('--muted'), font: `11px ${style.fontFamily}`, ticks: { show: false } };

  return {
    // The highest layer is painted first, and each lower one over it.
    data: [builds.map((_, index) => index), ...tops.toReversed(), failuresOf(picture, tops.at(-1) ?? [])],
    options: {
      legend: { show: false },
      cursor: { show: false },
      padding: [8, 4, 0, 0],
      scales: {
        x: { time: false, range: [-0.5, builds.length - 0.5] },
        y: { range: (_plot, min, max) => heightsOf(measure, min, max) },
      },
      series: [
        {},
        ...layers.toReversed().map(({ colour }) => draw(token(colour), builds.length)),
        {
          paths: () => null,
          points: {
            show: true,
            size: builds.length > MOST_SPACED_BARS ? 4 : 7,
            width: builds.length > MOST_SPACED_BARS ? 0 : 1,
            fill: token('--series-bad'),
            stroke: token('--surface'),
          },
        },
      ],
      axes: [
        {
          ...axis,
          size: 22,
          gap: 6,
          space: 52,
          incrs: UNITS.count.steps,
          grid: { show: false },
          values: (_plot, places) =>
            places.map((index) => builds[index] && `#${builds[index].number}`) as string[],
        },
        {
          ...axis,
          size: 62,
          gap: 8,
          space: 24,
          ...(UNITS[measure.unit].steps && { incrs: UNITS[measure.unit].steps }),
          grid: { stroke: token('--line'), width: 1 },
          values: (_plot, heights) => heights.map((height) => formatTick(measure.unit, height)),
        },
      ],
    },
  };
}

/** The heights of the red dots: on a line, or in a row above the bars. */
function failuresOf({ measure, builds }: Picture, heights: (number | null)[]): (number | null)[] {
  const above = Math.max(...heights.map(Number)) * 1.08;
  const failedTests = measure.parts.find(({ name }) => name === 'failed')?.values;
  return builds.map(({ result }, index) => {
    if (measure.kind === 'duration' && isFailure(result)) return above;
    const isMarked =
      measure.kind === 'tests' ? failedTests?.[index] : measure.kind === 'passRate' && isFailure(result);
    return isMarked ? (heights[index] ?? null) : null;
  });
}

/** An axis starts at zero, unless its values tend to change by only a small part of their size. */
function heightsOf({ kind }: Measure, min: number, max: number): uPlot.Range.MinMax {
  if (kind === 'passRate') return [0, 100];
  if (!CLOSE_UP.includes(kind)) return [0, Math.max(max * 1.05, 1)];
  const margin = Math.max((max - min) * 0.15, Math.abs(max) * 0.01, kind === 'tests' ? 1 : 0) || 1;
  const top = kind === 'coverage' ? Math.min(max + margin, 100) : max + margin;
  return [min >= 0 ? Math.max(min - margin, 0) : min - margin, top];
}

function bars(colour: string, count: number): uPlot.Series {
  const size: [number, number] = [count > MOST_SPACED_BARS ? 1 : 0.76, 36];
  return { fill: colour, width: 0, points: { show: false }, paths: uPlot.paths.bars?.({ size }) };
}

function line(colour: string): uPlot.Series {
  return {
    stroke: colour,
    width: 1.5,
    points: {
      show: (plot, series) =>
        (plot.data[series] as unknown[]).filter((value) => value !== null).length <= MOST_DOTS,
      filter: (plot, series, isShown) =>
        isShown ? null : isolatedIn(plot.data[series] as (number | null)[]),
      size: 4,
      fill: colour,
    },
    fill: ({ ctx, bbox }) => {
      const fade = ctx.createLinearGradient(0, bbox.top, 0, bbox.top + bbox.height);
      fade.addColorStop(0, `${colour}38`);
      fade.addColorStop(1, `${colour}05`);
      return fade;
    },
  };
}
