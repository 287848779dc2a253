import { Copy, GitBranch, Tag } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { BASE } from '../api/base.ts';
import { useAbout } from '../api/queries.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { copy } from '../ui/clipboard.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Code } from '../ui/text.tsx';
import { SearchBox } from '../ui/toolbar.tsx';
import { useSettled } from '../ui/use-settled.ts';
import { badgeMarkdown, badgePath } from './badge-markdown.ts';

export function BadgeButton({ builder }: { builder: string }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button icon={Tag} label={`Badge of ${builder}`} onClick={() => setOpen(true)}>
        Badge
      </Button>
      {isOpen && <BadgeDialog builder={builder} onClose={() => setOpen(false)} />}
    </>
  );
}

function BadgeDialog({ builder, onClose }: { builder: string; onClose: () => void }): ReactNode {
  const [typed, setTyped] = useState('');
  const branch = typed.trim();
  const shownBranch = useSettled(branch);
  const markdown = badgeMarkdown(useAbout().data?.url ?? '', builder, branch);
  return (
    <Dialog title={`Badge of ${builder}`} onClose={onClose}>
      <div className="flex flex-col gap-3">
        <div className="flex flex-wrap items-center justify-between gap-x-4 gap-y-2 text-sm">
          <img
            src={BASE + badgePath(builder, shownBranch)}
            alt="The badge as it is now"
            className="max-h-5"
          />
          <div className="flex w-44 shrink-0">
            <SearchBox label="Any branch" icon={GitBranch} value={typed} onChange={setTyped} />
          </div>
        </div>
        <code className="rounded-md border bg-sunken p-2.5 text-sm break-all select-all">{markdown}</code>
        <p className="text-sm text-muted">
          It shows wherever this master can be reached. Unless anyone may view the farm, add{' '}
          <Code>token=</Code> and a token for viewing to the image’s address.
        </p>
        <ButtonRow>
          <Button onClick={onClose}>Close</Button>
          <Button
            variant="primary"
            icon={Copy}
            onClick={() => void copy('the Markdown', markdown).then(onClose)}
          >
            Copy Markdown
          </Button>
        </ButtonRow>
      </div>
    </Dialog>
  );
}
