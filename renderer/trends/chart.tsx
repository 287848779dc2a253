import { clsx } from 'clsx';
import { useEffect, useId, useRef, type KeyboardEvent, type MouseEvent, type ReactNode } from 'react';
import { buildPath } from '../api/paths.ts';
import { navigate } from '../ui/navigate.ts';
import { BuildTip } from './build-tip.tsx';
import { readingsOf, stack } from './layers.ts';
import { hasBars, type Picture } from './plot-options.ts';
import { pointAt, usePointer } from './pointer.ts';
import { formatValue } from './units.ts';
import { usePlot } from './use-plot.ts';

const MOVES: Record<string, number> = {
  ArrowRight: 1,
  ArrowUp: 1,
  ArrowLeft: -1,
  ArrowDown: -1,
  PageUp: 10,
  PageDown: -10,
  End: Infinity,
  Home: -Infinity,
};

interface ChartProps {
  builder: string;
  picture: Picture;
  /** The id of the text that says how to use the chart. */
  help: string;
  isTall: boolean;
  /** The number of the build that was last pointed at in this chart. The arrow keys continue from there. */
  lastPointed: number | undefined;
  onPoint: (number: number) => void;
}

/** A chart of builds. To a keyboard and a screen reader it is a slider, whose positions are builds. */
export function Chart({ builder, picture, help, isTall, lastPointed, onPoint }: ChartProps): ReactNode {
  const { measure, builds, layers } = picture;
  const chart = useId();
  const holder = useRef<HTMLDivElement>(null);
  const frame = usePlot(holder, picture);
  const pointer = usePointer();
  const pointed = builds.findIndex(({ number }) => number === pointer?.number);
  const resting = builds.findIndex(({ number }) => number === lastPointed);
  const at = [pointed, resting].find((index) => index >= 0) ?? builds.length - 1;
  const build = builds[at];
  useEffect(() => () => pointAt(null), []);

  const numberAt = (index: number): number =>
    builds[Math.max(0, Math.min(builds.length - 1, index))]?.number ?? 0;
  const open = (index: number): void => navigate(buildPath({ builder, number: numberAt(index) }));

  function point(index: number): void {
    pointAt({ number: numberAt(index), chart });
    onPoint(numberAt(index));
  }

  function indexUnder({ clientX, currentTarget }: MouseEvent): number {
    const { left, width } = currentTarget.getBoundingClientRect();
    return Math.floor(((clientX - left) / width) * builds.length);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const move = MOVES[event.key];
    if (event.altKey || event.metaKey) return;
    if (event.key === 'Enter') open(at);
    else if (event.key === 'Escape') pointAt(null);
    else if (move === undefined) return;
    else point(at + move);
    event.preventDefault();
  }

  const reading = readingsOf(measure, layers).map(
    ({ name, values }) =>
      `${name} ${values[at] === null ? 'not measured' : formatValue(measure.unit, values[at])}`,
  );
  const height = stack(layers).at(-1)?.[at] ?? null;
  const share = (at + 0.5) / builds.length;

  return (
    <div className={clsx('relative', isTall ? 'h-56' : 'h-36')}>
      <div ref={holder} aria-hidden className="absolute inset-0 overflow-hidden" />
      {frame && build && (
        <div
          role="slider"
          tabIndex={0}
          aria-label={measure.name}
          aria-describedby={help}
          aria-valuemin={numberAt(0)}
          aria-valuemax={numberAt(Infinity)}
          aria-valuenow={build.number}
          aria-valuetext={`#${build.number}, ${build.result}: ${reading.join(', ')}`}
          onPointerMove={(event) => point(indexUnder(event))}
          onPointerLeave={() => pointAt(null)}
          onClick={(event) => open(indexUnder(event))}
          onFocus={() => point(at)}
          onBlur={() => pointAt(null)}
          onKeyDown={onKeyDown}
          style={frame.box}
          className="absolute cursor-pointer rounded-xs focus-visible:outline-offset-2"
        >
          {pointed >= 0 && (
            <div className="pointer-events-none absolute inset-0">
              <div
                style={{ left: `${share * 100}%`, width: hasBars(measure) ? `${100 / builds.length}%` : 1 }}
                className={clsx(
                  'absolute inset-y-0 max-w-12 min-w-px -translate-x-1/2',
                  hasBars(measure) ? 'bg-ink/15' : 'bg-ink/30',
                )}
              />
              {!hasBars(measure) && height !== null && (
                <div
                  style={{
                    left: `${share * 100}%`,
                    top: `${((frame.max - height) / (frame.max - frame.min)) * 100}%`,
                    background: `var(${layers[0]?.colour ?? ''})`,
                  }}
                  className="absolute size-2.5 -translate-1/2 rounded-full border-2 border-surface"
                />
              )}
              {pointer?.chart === chart && <BuildTip picture={picture} index={at} share={share} />}
            </div>
          )}
        </div>
      )}
    </div>
  );
}
