(** The question [AlmostSure]: real chains, as in docs/chains.md.

    Two things are simpler than on that page. A label depends on the rule and the redex alone, and
    all that matters of it is which of the created occurrences it tracks. And only counted ADPs are
    labels, so nothing needs to be known of the bounded ones. *)
From Surely Require Import Prelude Semantics.Chains.
From Surely Require Export Base.Sequences Semantics.NullSets Semantics.Places.

(** In the term [whole], the rule [applied] rewrites the subterm [fired] at [place] to [options]. *)
Record choice := { whole : term; place : list nat; applied : nat; fired : term; options : dist }.
(** A step is a choice, and the term that was drawn from its options. *)
Notation event := (choice * term)%type.
Definition after (c : choice) (v : term) : term := replace_at (whole c) (place c) v.

(** For a rule and a redex: whether the occurrences of a term that the step creates are tracked. *)
Definition tracking := nat -> term -> term -> bool.

Section RealChains.
Variable st : state.

Record legal (c : choice) : Prop := {
  legal_place : subterm_at (whole c) (place c) = Some (fired c);
  legal_anf : is_anf st (fired c) = true;
  legal_move : move st (fired c) (applied c) (options c) }.

(** An infinite innermost run, from any term. *)
Record is_run (run : nat -> event) : Prop := {
  run_legal : forall n, legal (fst (run n));
  run_drawn : forall n, exists p, In (p, snd (run n)) (options (fst (run n)));
  run_next : forall n, whole (fst (run (S n))) = after (fst (run n)) (snd (run n)) }.

(** Step [m] leaves an occurrence of [w], and step [n] is the one that fires it. *)
Record link (run : nat -> event) (m : nat) (w : term) (n : nat) : Prop := {
  link_later : (m < n)%nat;
  link_place : exists q, subterm_at (snd (run m)) q = Some w /\
                         place (fst (run n)) = place (fst (run m)) ++ q;
  link_waits : forall k, (m < k < n)%nat -> ~ above (place (fst (run k))) (place (fst (run n)));
  link_result : result_of st w (fired (fst (run n))) }.

Definition tracked_by (T : tracking) (c : choice) : term -> bool := T (applied c) (fired c).

(** The steps at the times [time 0], [time 1], ... form an infinite real chain. *)
Definition real_chain (T : tracking) (run : nat -> event) (time : nat -> nat) : Prop :=
  forall k, exists w,
    link run (time k) w (time (S k)) /\ tracked_by T (fst (run (time k))) w = true.

Definition has_no_chain (T : tracking) : Prop :=
  null options (fun run => is_run run /\ exists time, real_chain T run time).

Definition over_tracked (tracked : term -> bool) (F : term -> Q) (v : term) : Q :=
  sum (fun w => if tracked w then F w else 0) (subterms v).

(** The sum of [F] over the instances of the calls of one branch. *)
Definition over_branch (a : adp) (s : nat -> term) (b : nat) (F : term -> Q) : Q :=
  sum (fun c => if branch c =? b then F (subst s (callee c)) else 0) (calls a).

(** [a] can label a step at [u] with the rule [i]. In each branch, the tracked occurrences are
    instances of distinct calls of [a]: that is what the inequality says of all [F]. *)
Definition labels (T : tracking) (a : adp) (i : nat) (u : term) : Prop :=
  origin a = i /\ exists s, matches st a s u /\
  forall d b p v F, move st u i d -> nth_error d b = Some (p, v) -> (forall w, 0 <= F w) ->
    over_tracked (T i u) F v <= over_branch a s b F.

(** Each step that tracks anything has a counted label. *)
Definition has_labels (P : subproblem) (T : tracking) : Prop := forall i u w, T i u w = true ->
  exists a, In a (adps P) /\ is_counted a = true /\ labels T a i u.

Definition almost_sure_solved (P : subproblem) : Prop :=
  certain_invariant st P -> forall T, has_labels P T -> has_no_chain T.
End RealChains.
