(** How a proof rule for the question [Certain] marks ADPs. *)
From Coq Require Import Classical_Prop.
From Surely Require Import Prelude Semantics.Chains Semantics.CountFacts.

(** Each link of a chain follows the one before it, by a call that leads to its term. *)
Lemma chain_link st P index redex k : chain st P index redex -> exists a b s c,
  nth_error (adps P) (index k) = Some a /\ nth_error (adps P) (index (S k)) = Some b /\
  is_counted a = true /\ matches st a s (redex k) /\ In c (calls a) /\
  result_of st (subst s (callee c)) (redex (S k)) /\ follows_call st a c b.
Proof.
  intros H. destruct (H k) as (a & s & c & Ha & Hcounted & Hmatch & Hc & Hresult).
  destruct (H (S k)) as (b & s' & _ & Hb & _ & Hnext & _). exists a, b, s, c.
  do 6 (split; [assumption |]). exists s, s', (redex (S k)). destruct Hmatch as [<- Hanf]. auto.
Qed.

Lemma chain_predecessor st P graph index redex k : lists_all_predecessors st P ->
  predecessors P = Some graph -> chain st P index redex ->
  In (index k) (nth (index (S k)) graph []).
Proof.
  intros Hall Hgraph (a & b & s & c & Ha & Hb & _ & _ & Hc & _ & H)%(chain_link _ _ _ _ k).
  apply (Hall graph _ a _ b); try assumption. now exists c.
Qed.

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
  intros Hrare Hsolved Hinv index redex Hchain.
  destruct (Hrare Hinv index redex Hchain) as [first Hfirst].
  apply Hsolved with (index := fun k => index (k + first)%nat)
                     (redex := fun k => redex (k + first)%nat).
  - split; [apply mark_bounded_common, Hinv |]. intros graph i a j b Hgraph Ha Hb H.
    destruct (marked_follows st P marked i a j b Ha Hb H) as (a' & b' & Ha' & Hb' & H').
    now apply (certain_graph st P Hinv graph i a' j b').
  - intros k. destruct (Hchain (k + first)%nat) as (a & s & c & Ha & H). exists a, s, c.
    split; [| exact H]. rewrite nth_mark_bounded, Ha. unfold mark. simpl.
    destruct (mem _ marked) eqn:E; [| reflexivity]. apply mem_in, Hfirst in E; [easy | lia].
Qed.

Lemma nothing_counted_certain st P : existsb is_counted (adps P) = false -> certain_solved st P.
Proof.
  intros H _ index redex Hchain.
  destruct (Hchain O) as (a & s & c & Ha%nth_error_In & Hcounted & _).
  rewrite (proj2 (existsb_exists _ _)) in H; [easy | eauto].
Qed.
