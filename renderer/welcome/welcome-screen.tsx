import { FileInput, FileText, type LucideIcon, Play, Server } from 'lucide-react';
import type { ReactNode } from 'react';
import { ICON } from '../api/base.ts';
import { call } from '../api/http.ts';
import { CommandButton } from '../commands/command-button.tsx';
import { openSubmission } from '../commands/submission.ts';
import { IMPORT_PATH, YAML_PATH } from '../configure/paths.ts';
import { Button } from '../ui/button.tsx';
import { navigate } from '../ui/navigate.ts';
import { Screen } from '../ui/screen.tsx';
import { Code } from '../ui/text.tsx';
import { AddWorkerButton } from '../workers/add-worker.tsx';
import { LocationForm } from './location-form.tsx';

export function WelcomeScreen({ configFile }: { configFile: string }): ReactNode {
  return (
    <Screen title="Welcome">
      <div className="m-auto flex w-full max-w-xl flex-col items-center px-6 py-8 text-center">
        <img src={ICON} alt="" width={52} height={52} />
        <h2 className="mt-4 text-xl font-semibold tracking-tight">A build farm on your desk</h2>
        <p className="mt-1 mb-6 max-w-md text-muted">
          Headrace builds and tests every commit, on this machine and on any that you can reach by SSH.
        </p>
        <LocationForm />

        <div className="mt-8 w-full divide-y rounded-lg border text-left">
          <NextStep
            icon={Play}
            title="See it work first"
            action={
              <CommandButton run={() => call('POST /farm/sample')} onDone={openSubmission}>
                Build the sample project
              </CommandButton>
            }
          >
            It runs here, and needs only git.
          </NextStep>
          <NextStep icon={Server} title="Build on other machines" action={<AddWorkerButton />}>
            Any SSH host will do, with nothing to install.
          </NextStep>
          <NextStep
            icon={FileInput}
            title="Coming from Buildbot"
            action={<Button onClick={() => navigate(IMPORT_PATH)}>Import master.cfg</Button>}
          >
            Bring your builders, schedulers and locks.
          </NextStep>
          <NextStep
            icon={FileText}
            title="Write it yourself"
            action={<Button onClick={() => navigate(YAML_PATH)}>Edit farm.yaml</Button>}
          >
            <Code>{configFile}</Code>
          </NextStep>
        </div>
      </div>
    </Screen>
  );
}

interface NextStepProps {
  icon: LucideIcon;
  title: string;
  action?: ReactNode;
  children: ReactNode;
}

function NextStep({ icon: Icon, title, action, children }: NextStepProps): ReactNode {
  return (
    <div className="flex items-center gap-3.5 px-4 py-3">
      <Icon size={16} className="text-muted" />
      <div className="min-w-0 flex-1">
        <h3 className="font-medium">{title}</h3>
        <p className="text-sm text-muted">{children}</p>
      </div>
      {action}
    </div>
  );
}
