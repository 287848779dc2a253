import { useMutation, type UseMutationResult, useQueryClient } from '@tanstack/react-query';
import type { Key } from '../api/queries.ts';

/** A mutation that refreshes the users and tokens, since the master sends no event when they change. */
export function useAccountChange<Input, Answer>(
  change: (input: Input) => Promise<Answer>,
): UseMutationResult<Answer, Error, Input> {
  const client = useQueryClient();
  return useMutation({
    mutationFn: change,
    onSuccess: () => client.invalidateQueries({ queryKey: ['users'] satisfies Key }),
  });
}
