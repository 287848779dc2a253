import type { ReactNode } from 'react';
import type { ImportedFarm } from '../../main/model/views/farm/buildbot.ts';
import { useDraft } from '../configure/drafts.ts';
import { useOutline } from '../configure/queries.ts';
import { Screen } from '../ui/screen.tsx';
import { ImportForm } from './import-form.tsx';
import { Review } from './review.tsx';

export default function ImportScreen(): ReactNode {
  const [farm, setFarm] = useDraft<ImportedFarm>('import');
  // The form's choices depend on what the farm has, so it waits to know that.
  const { isFetched } = useOutline();
  if (farm) return <Review farm={farm} onLeave={() => setFarm(undefined)} />;
  return <Screen title="Import from Buildbot">{isFetched && <ImportForm onImported={setFarm} />}</Screen>;
}
