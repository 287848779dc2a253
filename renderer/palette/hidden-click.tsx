import { useEffect, useRef, type ReactNode } from 'react';

/**
 * Mounts a button out of sight and clicks it once, so that the palette runs a command of another screen by that
 * screen's own code. A dialog that the button opens is a portal, and so is shown.
 */
export function HiddenClick({ children }: { children: ReactNode }): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  // In development, React runs each effect twice.
  const hasClicked = useRef(false);
  useEffect(() => {
    if (hasClicked.current) return;
    hasClicked.current = true;
    box.current?.querySelector('button')?.click();
  }, []);
  return (
    <div ref={box} hidden>
      {children}
    </div>
  );
}
