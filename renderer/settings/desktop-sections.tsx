import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { DesktopBridge, DesktopChoices, NotificationKind } from '../../electron/bridge/channels.ts';
import type { Key } from '../api/queries.ts';
import { showSaved } from '../api/query-client.ts';
import { Tick } from '../ui/form.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { showFailure } from '../ui/toasts.tsx';
import { RemoteMasterSetting } from './remote-master-setting.tsx';
import { Section } from './section.tsx';

const KEY: Key = ['desktop'];

const NOTIFICATIONS: [NotificationKind, label: string, hint: string][] = [
  ['failed', 'A build fails', 'With its step and tests'],
  ['culprit', 'A culprit is found', 'Bisection has named the commit that broke a build'],
  ['fixed', 'A builder is fixed', 'Its first pass after a failure'],
  ['try', 'A try finishes', 'Once, for all its builders'],
  ['worker', 'A worker is lost', 'It went missing, or disconnected during a build'],
];

/** The settings of the desktop app, which a browser lacks. */
export function DesktopSections({ desktop }: { desktop: DesktopBridge }): ReactNode {
  const client = useQueryClient();
  const settings = useQuery({ queryKey: KEY, queryFn: () => desktop.readSettings() });
  const change = useMutation({
    mutationFn: (choices: Partial<DesktopChoices>) => desktop.changeSettings(choices),
    onSuccess: (changed) => showSaved(client, KEY, changed),
    onError: showFailure,
  });

  return (
    <Loaded query={settings}>
      {({ muted, notifiesOfAllBranches, startAtLogin, remote }) => (
        <>
          <Section title="Notifications">
            <div className="flex flex-col gap-1 px-4 py-2.5">
              {NOTIFICATIONS.map(([kind, label, hint]) => (
                <Tick
                  key={kind}
                  label={label}
                  hint={hint}
                  checked={!muted.includes(kind)}
                  onChange={({ target }) =>
                    change.mutate({
                      muted: target.checked ? muted.filter((each) => each !== kind) : [...muted, kind],
                    })
                  }
                />
              ))}
            </div>
            <div className="px-4 py-2.5">
              <Tick
                label="Notify for every branch"
                hint="Otherwise, only for default branches and for your own commits and builds"
                checked={notifiesOfAllBranches}
                onChange={({ target }) => change.mutate({ notifiesOfAllBranches: target.checked })}
              />
            </div>
          </Section>
          <Section title="This computer">
            <div className="px-4 py-2.5">
              <Tick
                label="Start at login"
                hint="In the tray, with no window"
                checked={startAtLogin}
                onChange={({ target }) => change.mutate({ startAtLogin: target.checked })}
              />
            </div>
            <RemoteMasterSetting desktop={desktop} remote={remote} />
          </Section>
        </>
      )}
    </Loaded>
  );
}
