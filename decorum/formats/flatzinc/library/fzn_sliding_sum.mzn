% Nogoods over short windows say more than those over running totals, which only long ones need.
predicate fzn_sliding_sum(int: low, int: up, int: seq, array[int] of var int: vs) =
    let { array[int] of var int: x = array1d(vs); int: n = length(vs) } in
    if seq <= 32 then
        forall(i in 0..n - seq)(
            sum(x[i + 1..i + seq]) >= low /\ sum(x[i + 1..i + seq]) <= up)
    else
        let { array[0..n] of var int: before } in
        before[0] = 0 /\
        forall(i in 1..n)(before[i] = before[i - 1] + x[i]) /\
        forall(i in seq..n)(
            before[i] - before[i - seq] >= low /\ before[i] - before[i - seq] <= up)
    endif;
