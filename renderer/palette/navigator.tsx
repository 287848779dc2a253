import { ChevronLeft, ChevronRight, Search } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { HelpSheet } from '../shortcuts/help-sheet.tsx';
import { Keys } from '../shortcuts/keys.tsx';
import { useShortcuts } from '../shortcuts/use-shortcuts.ts';
import { Button } from '../ui/button.tsx';
import type { Destination } from './destination.ts';
import { HiddenClick } from './hidden-click.tsx';
import { jump } from './jump.ts';
import { Palette } from './palette.tsx';

/** Goes back, but not past the first screen: before that lies another site, or the desktop app's start page. */
function goBack(): void {
  if (!('navigation' in window) || navigation.canGoBack) history.back();
}

function goForward(): void {
  history.forward();
}

/** The ways to get anywhere from anywhere: the palette, the keys, and back and forward. */
export function Navigator({ screens }: { screens: readonly Destination[] }): ReactNode {
  const [open, setOpen] = useState<'palette' | 'help'>();
  const [chosen, choose] = useState<{ count: number; button?: ReactNode }>({ count: 0 });
  const close = (): void => setOpen(undefined);
  useShortcuts({
    ...Object.fromEntries(
      screens.flatMap(({ shortcut, href }) => (shortcut ? [[shortcut, () => jump(href)]] : [])),
    ),
    palette: () => setOpen('palette'),
    help: () => setOpen('help'),
    back: goBack,
    forward: goForward,
  });

  return (
    <div className="flex shrink-0 items-center px-2 pb-1.5">
      <button
        type="button"
        aria-haspopup="dialog"
        onClick={() => setOpen('palette')}
        className="mr-1 flex h-7 min-w-0 flex-1 cursor-pointer items-center gap-1.5 rounded-md border bg-surface pr-1 pl-2.5 text-sm text-muted hover:border-line-strong"
      >
        <Search size={13} />
        <span className="max-wide:sr-only">Go to</span>
        <Keys shortcut="palette" />
      </button>
      <Button variant="quiet" icon={ChevronLeft} label="Back" repeats onClick={goBack} />
      <Button variant="quiet" icon={ChevronRight} label="Forward" repeats onClick={goForward} />
      {open === 'palette' && (
        <Palette
          screens={screens}
          onClose={close}
          openHelp={() => setOpen('help')}
          click={(button) => choose({ count: chosen.count + 1, button })}
        />
      )}
      {open === 'help' && <HelpSheet onClose={close} />}
      <HiddenClick count={chosen.count}>{chosen.button}</HiddenClick>
    </div>
  );
}
