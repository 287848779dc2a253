import { clsx } from 'clsx';
import { useId, useLayoutEffect, useRef, type ReactNode } from 'react';
import { createPortal } from 'react-dom';

interface DialogProps {
  title: string;
  isWide?: boolean;
  onClose: () => void;
  /** Shows the dialog near the top, with no padding or visible title, and closes it on a click outside. */
  bare?: boolean;
  children: ReactNode;
}

/** A modal dialog, open while it is mounted. It is native, because Radix's injects styles that the CSP forbids. */
export function Dialog({ title, isWide = false, onClose, bare = false, children }: DialogProps): ReactNode {
  const ref = useRef<HTMLDialogElement>(null);
  const titleId = useId();

  useLayoutEffect(() => {
    const dialog = ref.current;
    dialog?.showModal();
    // Closing before it leaves the document hands the focus back to the control that opened it.
    return () => dialog?.close();
  }, []);

  return createPortal(
    <dialog
      ref={ref}
      aria-labelledby={titleId}
      onCancel={onClose}
      onClick={({ target, currentTarget }) => bare && target === currentTarget && onClose()}
      className={clsx(
        'rounded-xl border border-line-strong bg-surface text-ink shadow-2xl backdrop:bg-scrim',
        bare ? 'mx-auto mt-[12dvh] w-140' : ['m-auto p-5', isWide ? 'w-200' : 'w-120'],
      )}
    >
      <h2 id={titleId} className={bare ? 'sr-only' : 'mb-3 text-lg font-semibold break-words'}>
        {title}
      </h2>
      {children}
    </dialog>,
    document.body,
  );
}
