import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import { Button } from './button.tsx';
import { TextLink } from './links.tsx';
import { StatusIcon } from './status.tsx';

const SHOWN_MS = 6000;
const MOST_SHOWN = 3;

interface Toast {
  status: 'success' | 'failure';
  text: string;
  link?: { text: string; href: string };
}

const useToasts = create<Toast[]>(() => []);

function dismiss(toast: Toast): void {
  useToasts.setState((toasts) => toasts.filter((other) => other !== toast), true);
}

/** Shows a toast. One for a success disappears by itself. A failure stays until it is dismissed or pushed out. */
export function showToast(toast: Toast): void {
  useToasts.setState(
    (toasts) => [...toasts.filter(({ text }) => text !== toast.text), toast].slice(-MOST_SHOWN),
    true,
  );
  if (toast.status === 'success') setTimeout(() => dismiss(toast), SHOWN_MS);
}

export function showFailure(error: unknown): void {
  showToast({ status: 'failure', text: (error as Error).message });
}

export function Toasts(): ReactNode {
  const toasts = useToasts();
  return (
    <div
      role="status"
      aria-label="Notifications"
      className="fixed right-4 bottom-4 z-50 flex w-88 flex-col gap-2 in-[main:has([data-has-footer])]:bottom-16"
    >
      {toasts.map((toast) => (
        <div
          key={toast.text}
          className="flex items-center gap-2.5 rounded-lg border border-line-strong bg-raised py-1.5 pr-1.5 pl-3 shadow-lg"
        >
          <StatusIcon status={toast.status} />
          <p className="min-w-0 flex-1 break-words">{toast.text}</p>
          {toast.link && <TextLink href={toast.link.href}>{toast.link.text}</TextLink>}
          <Button variant="quiet" icon={X} label="Dismiss" repeats onClick={() => dismiss(toast)} />
        </div>
      ))}
    </div>
  );
}
