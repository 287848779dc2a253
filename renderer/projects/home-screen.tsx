import type { ReactNode } from 'react';
import { Redirect, useSearchParams } from 'wouter';
import { ActivityScreen } from '../activity/activity-screen.tsx';
import { useList } from '../api/queries.ts';
import { Spinner } from '../ui/loaded.tsx';
import { PROJECTS_PATH } from './queries.ts';

/** A farm with several repositories opens on its projects, and any other on the waterfall. */
export function HomeScreen(): ReactNode {
  const [search] = useSearchParams();
  const { data = [], isPending } = useList('repositories');
  if (search.has('view')) return <ActivityScreen />;
  if (isPending) return <Spinner />;
  if (data.filter(({ isChangeSource }) => !isChangeSource).length < 2) return <ActivityScreen />;
  // A URL with filters means the waterfall. The view is added to it, or clearing the last filter would leave that view.
  return <Redirect to={search.size > 0 ? `/?view=waterfall&${search}` : PROJECTS_PATH} replace />;
}
