import type { ReactNode } from 'react';
import { Button, ButtonRow } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Keys } from './keys.tsx';
import { ALL_SHORTCUTS, SHORTCUTS } from './shortcuts.ts';

export function HelpSheet({ onClose }: { onClose: () => void }): ReactNode {
  const groups = new Set(ALL_SHORTCUTS.map((name) => SHORTCUTS[name].group));
  return (
    <Dialog title="Keyboard shortcuts" onClose={onClose}>
      <div className="columns-2 gap-8">
        {[...groups].map((group) => (
          <section key={group} className="break-inside-avoid pb-3">
            <h3 className="mb-1 text-xs font-medium text-muted">{group}</h3>
            {ALL_SHORTCUTS.filter((name) => SHORTCUTS[name].group === group).map((name) => (
              <p key={name} className="flex h-6.5 items-center text-sm">
                {SHORTCUTS[name].does}
                <Keys shortcut={name} />
              </p>
            ))}
          </section>
        ))}
      </div>
      <ButtonRow>
        <p className="mr-auto text-sm text-muted">The palette also has every button of the screen.</p>
        <Button onClick={onClose}>Close</Button>
      </ButtonRow>
    </Dialog>
  );
}
