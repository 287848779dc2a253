import { Check, FileClock } from 'lucide-react';
import type { ReactNode } from 'react';
import { useFarm } from '../api/queries.ts';
import { ReloadButton } from '../configure/reload-button.tsx';
import { Banner } from '../ui/banner.tsx';
import { useMay } from '../users/me.tsx';

export function PendingConfig(): ReactNode {
  const pending = useFarm().data?.pendingConfig;
  const isAdmin = useMay()('admin');
  if (!pending) return null;
  const outlook = pending.appliesAt ? 'is applied only if it stays so for a few seconds' : 'is not applied';
  return (
    <Banner
      tone="caution"
      icon={FileClock}
      title={`farm.yaml ${pending.reason}.`}
      detail={`It may be half written, so it ${outlook}.`}
      action={isAdmin && <ReloadButton icon={Check}>Apply now</ReloadButton>}
    />
  );
}
