import { Copy, SquareTerminal } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { BuildDetail } from '../../main/model/views/builds/build.ts';
import { buildName } from '../format/text.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { copy } from '../ui/clipboard.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Code } from '../ui/text.tsx';
import { Menu } from '../ui/toolbar.tsx';
import { usePlace } from './place.ts';
import { shellLine } from './shell-line.ts';

export function ShellButton({ build }: { build: BuildDetail }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button icon={SquareTerminal} onClick={() => setOpen(true)}>
        Shell
      </Button>
      {isOpen && <ShellDialog build={build} onClose={() => setOpen(false)} />}
    </>
  );
}

function ShellDialog({ build, onClose }: { build: BuildDetail; onClose: () => void }): ReactNode {
  const started = build.steps.filter(({ startedAt }) => startedAt !== null).map(({ name }) => name);
  const shown = usePlace().step;
  const [step, setStep] = useState(started.find((name) => name === shown) ?? '');
  const line = shellLine(build, step);
  const steps = [
    { value: '', text: 'Failed, or else last' },
    ...started.map((name) => ({ value: name, text: name })),
  ];
  return (
    <Dialog title={`Open a shell in ${buildName(build)}`} onClose={onClose}>
      <p className="text-muted">
        Run this in a terminal. It takes you to the step’s folder on the worker <Code>{build.worker}</Code>,
        with its environment, less secrets.
      </p>
      <pre className="my-3 rounded-md border bg-sunken px-3 py-2.5 text-sm break-words whitespace-pre-wrap select-all">
        {line}
      </pre>
      <div className="flex items-center gap-2">
        <span className="text-sm text-muted">Step</span>
        <div className="mr-auto">
          <Menu label="Step" value={step} options={steps} onChange={setStep} />
        </div>
        <ButtonRow>
          <Button onClick={onClose}>Close</Button>
          <Button variant="primary" icon={Copy} onClick={() => void copy('the command', line).then(onClose)}>
            Copy
          </Button>
        </ButtonRow>
      </div>
    </Dialog>
  );
}
