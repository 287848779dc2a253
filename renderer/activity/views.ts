import { Columns3, Grid3x3, LayoutGrid, List } from 'lucide-react';

/** The ways to look at the farm's builds. They share a screen and its filters. */
export const VIEWS = [
  { id: 'waterfall', name: 'Waterfall', href: '/?view=waterfall', icon: Columns3 },
  { id: 'grid', name: 'Grid', href: '/?view=grid', icon: Grid3x3 },
  { id: 'recent', name: 'Recent builds', href: '/?view=recent', icon: List },
  { id: 'overview', name: 'Overview', href: '/?view=overview', icon: LayoutGrid },
] as const;
