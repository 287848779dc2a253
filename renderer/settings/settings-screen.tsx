import type { ReactNode } from 'react';
import { useFarm } from '../api/queries.ts';
import { TextLink } from '../ui/links.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Screen } from '../ui/screen.tsx';
import { Only } from '../users/me.tsx';
import { AccessSection } from './access-section.tsx';
import { CachesSection } from './caches-section.tsx';
import { DesktopSections } from './desktop-sections.tsx';
import { MasterLogSection } from './master-log-section.tsx';
import { MasterSection } from './master-section.tsx';
import { StorageSection } from './storage-section.tsx';

export function SettingsScreen(): ReactNode {
  const farm = useFarm();
  return (
    <Screen
      title="Settings"
      summary={farm.data && <TextLink href="/about">Headrace {farm.data.version}</TextLink>}
    >
      <Loaded query={farm}>
        {(loaded) => (
          <div className="mx-auto flex w-full max-w-3xl flex-col gap-6 p-5">
            {window.headrace && <DesktopSections desktop={window.headrace} />}
            <AccessSection />
            <Only needs="admin">
              <MasterSection farm={loaded} />
              <StorageSection />
            </Only>
            <CachesSection />
            <Only needs="admin">
              <MasterLogSection />
            </Only>
          </div>
        )}
      </Loaded>
    </Screen>
  );
}
