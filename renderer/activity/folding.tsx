import { ChevronsLeftRight, ChevronsRightLeft } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import { useSearchParams } from 'wouter';
import { Button } from '../ui/button.tsx';

/** The matrices whose builders each have a column. */
export function useUnfolded(): string[] {
  const [search] = useSearchParams();
  return useMemo(() => search.getAll('unfold'), [search]);
}

export function FoldButton({ matrix }: { matrix: string }): ReactNode {
  const [search, setSearch] = useSearchParams();
  const isUnfolded = useUnfolded().includes(matrix);
  function toggle(): void {
    const others = [...search].filter(([name, value]) => name !== 'unfold' || value !== matrix);
    setSearch(new URLSearchParams(isUnfolded ? others : [...others, ['unfold', matrix]]), { replace: true });
  }
  return (
    <Button
      variant="quiet"
      icon={isUnfolded ? ChevronsRightLeft : ChevronsLeftRight}
      label={`${isUnfolded ? 'Fold' : 'Unfold'} the matrix ${matrix}`}
      onClick={toggle}
    />
  );
}
