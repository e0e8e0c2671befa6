(** How a proof rule for the question [Certain] marks ADPs. *)
From Coq Require Import Classical_Prop.
From Surely Require Import Prelude Semantics.Chains Semantics.CountFacts Semantics.Links.

Lemma chain_predecessor st P graph index redex k : lists_all_predecessors st P ->
  predecessors P = Some graph -> chain st P index redex ->
  In (index k) (nth (index (S k)) graph []).
Proof. exact (link_predecessor (innermost_links st) P graph index redex k). Qed.

(** A natural number that never grows falls finitely often. *)
Lemma finitely_many_falls (measure : nat -> nat) : (forall k, measure (S k) <= measure k)%nat ->
  exists first, forall k, (first <= k)%nat -> ~ (measure (S k) < measure k)%nat.
Proof.
  intros Hstep. assert (Hmono : forall j k, (j <= k -> measure k <= measure j)%nat).
  { induction 1 as [| k _ IH]; [| specialize (Hstep k)]; lia. }
  enough (H : forall n j, (measure j < n)%nat ->
    exists first, forall k, (first <= k)%nat -> ~ (measure (S k) < measure k)%nat)
    by apply (H _ O (Nat.lt_succ_diag_r _)).
  induction n as [|n IH]; intros j Hj; [lia |].
  destruct (classic (exists k, j <= k /\ measure (S k) < measure k)%nat) as [(k & Hk & H) | H].
  - apply (IH (S k)). specialize (Hmono j k Hk). lia.
  - exists j. eauto.
Qed.

(** ADPs that occur finitely often in each chain may become bounded. *)
Lemma mark_bounded_certain st P marked :
  (certain_invariant st P -> forall index redex, chain st P index redex ->
     exists first, forall k, (first <= k)%nat -> ~ In (index k) marked) ->
  certain_solved st (mark_bounded P marked) -> certain_solved st P.
Proof.
  rewrite !certain_unchained. intros Hrare. apply mark_bounded_unchained.
  intros Hcommon Hall. apply Hrare. now split.
Qed.

Lemma nothing_counted_certain st P : existsb is_counted (adps P) = false -> certain_solved st P.
Proof. rewrite certain_unchained. apply nothing_counted_unchained. Qed.
