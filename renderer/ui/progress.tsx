import type { ReactNode } from 'react';
import { formatRemaining } from '../format/time.ts';
import { useNow } from './time.tsx';

/** Counts down to an estimated end. Shows nothing without an estimate. */
export function Remaining({ eta }: { eta: string | null }): ReactNode {
  const text = useNow((now) => eta && formatRemaining(Date.parse(eta) - now));
  return text && <span className="whitespace-nowrap tabular-nums">{text}</span>;
}

/** The bar never fills completely, since its end is an estimate. It disappears when the work ends. */
const FULLEST = 0.97;

/** A bar along the bottom of its positioned parent. It is decorative: `Remaining` gives the time in words. */
export function ProgressBar({ from, eta }: { from: string; eta: string | null }): ReactNode {
  const start = Date.parse(from);
  const share = useNow(
    (now) => eta && Math.min(FULLEST, (now - start) / Math.max(1, Date.parse(eta) - start)),
  );
  if (typeof share !== 'number') return null;
  return (
    <div
      style={{ width: `${100 * Math.max(0, share)}%` }}
      className="absolute bottom-0 left-0 h-0.5 bg-link duration-1000 ease-linear motion-safe:transition-[width]"
    />
  );
}
