import { useEffect, useRef, type ReactNode } from 'react';

interface HiddenClickProps {
  /**
   * Each increase clicks the button once. A button that is chosen again stays mounted, and so knows if it is still
   * busy.
   */
  count: number;
  children: ReactNode;
}

/**
 * Mounts a button out of sight and clicks it, so that the palette runs a command of another screen by that
 * screen's own code. A dialog that the button opens is a portal, and so is shown.
 */
export function HiddenClick({ count, children }: HiddenClickProps): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  // In development, React runs each effect twice.
  const clicked = useRef(0);
  useEffect(() => {
    if (clicked.current === count) return;
    clicked.current = count;
    box.current?.querySelector('button')?.click();
  }, [count]);
  return (
    <div ref={box} hidden>
      {children}
    </div>
  );
}
