import { GitCommitHorizontal, RefreshCw } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { FarmView } from '../../main/model/views/farm/farm.ts';
import { ReloadButton } from '../configure/reload-button.tsx';
import { Button } from '../ui/button.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { showToast } from '../ui/toasts.tsx';
import { InjectChangeDialog } from './inject-change-dialog.tsx';
import { Section, Setting } from './section.tsx';

export function MasterSection({ farm }: { farm: FarmView }): ReactNode {
  const [injecting, setInjecting] = useState(false);
  const { configFile, configLoadedAt } = farm;
  return (
    <Section title="Master">
      <Setting
        name="Configuration"
        detail={
          <>
            <code>{configFile}</code>, {configLoadedAt ? 'read ' : 'not in use yet'}
            {configLoadedAt && <RelativeTime time={configLoadedAt} />}
          </>
        }
      >
        <ReloadButton
          icon={RefreshCw}
          label="Reload the configuration"
          onDone={() => showToast({ status: 'success', text: 'The configuration is reloaded.' })}
        >
          Reload
        </ReloadButton>
      </Setting>
      <Setting name="Test the schedulers" detail="Report a change, as a commit hook would.">
        <Button icon={GitCommitHorizontal} onClick={() => setInjecting(true)}>
          Inject a change
        </Button>
      </Setting>
      {injecting && <InjectChangeDialog onClose={() => setInjecting(false)} />}
    </Section>
  );
}
