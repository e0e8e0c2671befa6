(** A subproblem may exchange its ADPs for others that do the same at each term. *)
From Coq Require Import IndefiniteDescription.
From Surely Require Import Prelude Semantics.Evaluation Semantics.EvaluationFacts.
From Surely Require Import Semantics.Counts Semantics.CountFacts Semantics.Bounds Semantics.Chains.

Section Exchange.
Variable st : state.

(** [b] is in [l], has the state of [a], and matches by [s'] what [a] matches by [s]. *)
Definition stands_in (l : list adp) (a : adp) (s : nat -> term) (b : adp) (s' : nat -> term) :=
  In b l /\ status b = status a /\ subst s (pattern a) = subst s' (pattern b).

Lemma stands_in_itself l a s : In a l -> stands_in l a s a s.
Proof using. now repeat split. Qed.

(** * Cost *)

(** What every count over [l] satisfies. *)
Definition is_value (l : list adp) (V : term -> Q) : Prop :=
  (forall u, 0 <= V u) /\ forall u, (forall b s, In b l -> u <> subst s (pattern b)) -> V u <= 0.

(** Wherever an ADP of [l] matches, one of [l'] is worth as much, given one more step. *)
Definition dominated (l l' : list adp) : Prop := forall a s V m,
  In a l -> is_anf st (subst s (pattern a)) = true -> is_value l' V ->
  exists b s', stands_in l' a s b s' /\ value_of_calls st V m a s <= value_of_calls st V (S m) b s'.

Lemma count_is_value l weight m n : is_value l (count st l weight m n).
Proof using.
  split; [apply count_nonneg |]. intros u Hu. destruct n as [| n]; [apply Qle_refl |].
  apply maximum_le; [apply Qle_refl |]. intros [i b] Hb%in_enumerate%nth_error_In.
  destruct (matcher (pattern b) u) as [s |] eqn:E; [| apply Qle_refl].
  destruct (Hu b s Hb). now apply matcher_sound.
Qed.

Lemma call_value_horizon V m a c t : wf_system st -> (forall u, 0 <= V u) ->
  probability st a c * of_result st V m t <= probability st a c * of_result st V (S m) t.
Proof using.
  intros Hwf HV. rewrite !(Qmult_comm (probability _ _ _)).
  apply Qmult_le_compat_r; [apply value_at_horizon; auto | now apply probability_nonneg].
Qed.

Lemma calls_value_horizon V m a s : wf_system st -> (forall u, 0 <= V u) ->
  value_of_calls st V m a s <= value_of_calls st V (S m) a s.
Proof using. intros Hwf HV. apply sum_le. intros c _. now apply call_value_horizon. Qed.

Section Dominated.
Variables (l l' : list adp) (test : adp -> bool).
Hypotheses (Hl : well_formed st l) (Hl' : well_formed st l') (Hdominated : dominated l l').
Hypothesis Htest : forall a b, status b = status a -> test b = test a.

Lemma dominated_count m n u : is_anf st u = true ->
  count st l (those test) m n u <= count st l' (those test) (S m) n u.
Proof using Hl Hl' Hdominated Htest.
  apply (count_below_family st l Hl (fun _ => True) (count st l' (those test) (S m))); [| | easy].
  { intros. apply count_nonneg. }
  clear n u. intros n i a s u _ Ha%nth_error_In [-> Hanf]. split; [easy |].
  destruct (Hdominated a s _ m Ha Hanf (count_is_value l' (those test) (S m) n))
    as (b & s' & ([j Hb]%In_nth_error & Hstatus & ->) & Hvalue).
  eapply Qle_trans; [| apply (count_step st l' Hl' _ _ _ j b s' Hb)].
  unfold those at 1 3. rewrite (Htest a b Hstatus). now apply Qplus_le_r.
Qed.

Lemma dominated_bounded C : bounded_on (start st) C (total st l' (those test)) ->
  bounded_on (start st) C (total st l (those test)).
Proof using Hl Hl' Hdominated Htest.
  intros H. apply (bounded_reindex _ _ _ _ H). intros [m n] t _. exists (S m, n).
  apply sum_le. intros c _. pose proof (formed_rules _ _ Hl) as Hwf. eapply Qle_trans.
  - apply value_at_le_on; [assumption |]. intros u _. apply dominated_count.
  - apply value_at_horizon; auto using count_nonneg.
Qed.
End Dominated.

Theorem exchange_cost C P l :
  (cost_invariant st C P ->
     common_invariant st (with_adps P l) /\ dominated (adps P) l /\ dominated l (adps P)) ->
  cost_solved st C (with_adps P l) -> cost_solved st C P.
Proof using.
  intros H Hsolved HP. destruct (H HP) as (Hcommon & Hforth & Hback).
  destruct HP as [Hold%common_well_formed Hstart Hbounded _ Htuples Hcalls].
  pose proof (common_well_formed _ _ Hcommon) as Hnew.
  apply (dominated_bounded _ l); auto; [unfold is_counted; now intros a b -> |].
  apply Hsolved. split; try easy.
  apply (dominated_bounded _ (adps P)); auto. unfold is_bounded. now intros a b ->.
Qed.

(** * Chains *)

(** Each link of a chain of [l] is one of [l']. *)
Definition links_kept (l l' : list adp) : Prop := forall a s c u next s',
  In a l -> is_anf st (subst s (pattern a)) = true -> In c (calls a) ->
  result_of st (subst s (callee c)) u -> In next l -> matches st next s' u ->
  exists b s'' c', stands_in l' a s b s'' /\ In c' (calls b) /\
    result_of st (subst s'' (callee c')) u.

Theorem exchange_certain P l :
  (common_invariant st P -> common_invariant st (with_adps P l) /\ links_kept (adps P) l) ->
  certain_solved st (with_adps P l) -> certain_solved st P.
Proof using.
  intros H Hsolved [HP _] index redex Hchain. destruct (H HP) as [Hcommon Hlinks].
  assert (Hlink : forall k, exists j b s c, nth_error l j = Some b /\ is_counted b = true /\
    matches st b s (redex k) /\ In c (calls b) /\ result_of st (subst s (callee c)) (redex (S k))).
  { intros k. destruct (Hchain k) as (a & s & c & Ha%nth_error_In & Hcounted & [E Hanf] & Hc & Hu).
    destruct (Hchain (S k)) as (next & s' & _ & Hnext%nth_error_In & _ & Hmatch & _).
    destruct (Hlinks a s c (redex (S k)) next s')
      as (b & s'' & c' & ([j Hb]%In_nth_error & Hstatus & E') & Hc' & Hu'); try congruence; auto.
    exists j, b, s'', c'. unfold is_counted, matches. rewrite Hstatus, <- E'. auto. }
  apply functional_choice in Hlink as [index' Hindex]. now apply (Hsolved) with index' redex.
Qed.
End Exchange.
