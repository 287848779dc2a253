import { DatabaseZap } from 'lucide-react';
import type { ReactNode } from 'react';
import { useFarm } from '../api/queries.ts';
import { Banner } from '../ui/banner.tsx';

export function DatabaseError(): ReactNode {
  const error = useFarm().data?.databaseError;
  return error && <Banner tone="bad" icon={DatabaseZap} title="The farm has stopped." detail={error} />;
}
