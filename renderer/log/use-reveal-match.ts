import { useEffect, useState } from 'react';

/**
 * Gives a function that scrolls along a row to its first match, or to its start if it has none. It waits until that
 * row is `loadedMark`: the marked row, once its text has arrived.
 */
export function useRevealMatch(
  scroller: HTMLElement | null,
  loadedMark: number | undefined,
): (row: number) => void {
  const [wanted, setWanted] = useState<{ row: number }>();
  const isReady = wanted !== undefined && wanted.row === loadedMark;

  useEffect(() => {
    if (!isReady) return;
    function reveal(): void {
      const match = scroller?.querySelector('[aria-current] mark');
      if (match) match.scrollIntoView({ block: 'nearest', inline: 'nearest' });
      else scroller?.scrollTo({ left: 0 });
      setWanted(undefined);
    }
    // Wrapped rows are measured and moved in the frame that first draws them.
    let frame = requestAnimationFrame(() => (frame = requestAnimationFrame(reveal)));
    return () => cancelAnimationFrame(frame);
  }, [scroller, wanted, isReady]);

  return (row) => setWanted({ row });
}
