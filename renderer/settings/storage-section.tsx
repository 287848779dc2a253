import { useQuery } from '@tanstack/react-query';
import { Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CleaningView, StorageView } from '../../main/model/views/farm/storage.ts';
import { call } from '../api/http.ts';
import { resource } from '../api/queries.ts';
import { CommandButton } from '../commands/command-button.tsx';
import { formatBytes, plural } from '../format/text.ts';
import { Fact, Facts } from '../ui/facts.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Code } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { showToast } from '../ui/toasts.tsx';
import { Section, Setting } from './section.tsx';

const AMOUNTS = [
  ['Database', 'database'],
  ['Logs', 'logs'],
  ['Artifacts', 'artifacts'],
  ['Caches', 'caches'],
  ['Mirrors', 'mirrors'],
  ['Backups', 'backups'],
  ['Free', 'free'],
] as const;

export function StorageSection(): ReactNode {
  const query = useQuery(resource(['storage'], 'GET /storage'));

  function onCleaned({ builds, workFolders }: CleaningView): void {
    const deleted = `${plural(builds, 'build')} and ${plural(workFolders, 'work folder')}`;
    showToast({
      status: 'success',
      text: `Deleted ${deleted}, and any logs and artifacts past their limits.`,
    });
    void query.refetch();
  }

  return (
    <Section title="Storage">
      <Loaded query={query}>
        {(storage) => (
          <>
            <Facts>
              {AMOUNTS.map(([name, key]) => (
                <Fact key={key} name={name}>
                  {formatBytes(storage[key])}
                </Fact>
              ))}
            </Facts>
            <Setting
              name="Retention"
              detail={
                storage.hasRetention
                  ? 'What is past the limits in farm.yaml is deleted in the background. Pinned builds stay.'
                  : 'Nothing is deleted but old caches. Set limits under “retention” in farm.yaml.'
              }
            >
              {storage.hasRetention && (
                <CommandButton run={() => call('POST /storage/clean')} icon={Trash2} onDone={onCleaned}>
                  Clean up now
                </CommandButton>
              )}
            </Setting>
            <Setting name="Latest backup" detail={<LatestBackup backup={storage.latestBackup} />} />
          </>
        )}
      </Loaded>
    </Section>
  );
}

function LatestBackup({ backup }: { backup: StorageView['latestBackup'] }): ReactNode {
  return backup ? (
    <>
      <code>{backup.folder}</code>, made <RelativeTime time={backup.madeAt} />
    </>
  ) : (
    <>
      There is none. Make one with <Code>headrace backup</Code>.
    </>
  );
}
