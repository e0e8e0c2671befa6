(** Sets of runs of probability 0, without measure theory.

    In each round an opponent makes a choice, and a term is drawn from the law of that choice. A set
    of runs is null if some gambler, who makes fair bets and never has debts, gets arbitrarily rich
    on each of them. That speaks of all opponents at once, so no scheduler is named. *)
From Coq Require Import List Arith QArith Lia Lqa.
From Surely Require Import Spec Base.Numbers.
Import ListNotations.

Definition shift {A} (m : nat) (s : nat -> A) : nat -> A := fun n => s (m + n)%nat.
Definition first {A} (n : nat) (s : nat -> A) : list A := map s (seq 0 n).
Definition unbounded (capital : nat -> Q) : Prop := forall B, exists n, B <= capital n.

Lemma first_snoc {A} n (s : nat -> A) : first (S n) s = first n s ++ [s n].
Proof. unfold first. now rewrite seq_S, map_app. Qed.

Lemma first_cons {A} n (s : nat -> A) : first (S n) s = s O :: first n (shift 1 s).
Proof. unfold first. simpl. now rewrite <- seq_shift, map_map. Qed.

Section NullSets.
Context {choice : Type} (law : choice -> dist).
Notation event := (choice * term)%type.
Implicit Types (M : list event -> Q) (E : (nat -> event) -> Prop).

(** A non-negative supermartingale: the capital after a history, oldest event first. *)
Record fair M : Prop := {
  fair_nonneg : forall h, 0 <= M h;
  fair_step : forall h c, is_dist (law c) -> expect (law c) (fun v => M (h ++ [(c, v)])) <= M h }.

Definition null E : Prop :=
  exists M, fair M /\ forall run, E run -> unbounded (fun n => M (first n run)).

Lemma null_subset E E' : null E' -> (forall run, E run -> E' run) -> null E.
Proof using. intros (M & Hfair & Hrich) H. exists M. auto. Qed.

Lemma null_empty E : (forall run, ~ E run) -> null E.
Proof using.
  intros H. exists (fun _ => 0). split; [| now intros run []%H].
  split; intros; [| rewrite expect_const by assumption]; lra.
Qed.

Lemma null_union E E' : null E -> null E' -> null (fun run => E run \/ E' run).
Proof using.
  intros (M & [Hpos Hstep] & Hrich) (M' & [Hpos' Hstep'] & Hrich').
  exists (fun h => M h + M' h). split; [split |].
  - intros h. specialize (Hpos h). specialize (Hpos' h). lra.
  - intros h c Hc. rewrite expect_plus. apply Qplus_le_compat; auto.
  - intros run [H | H] B;
      [destruct (Hrich run H B) as [n Hn] | destruct (Hrich' run H B) as [n Hn]];
      exists n; specialize (Hpos (first n run)); specialize (Hpos' (first n run)); lra.
Qed.

(** * Countable unions *)

(** Plays [M] from each round on, each time with half the stake of the time before. *)
Fixpoint restarted M (h : list event) : Q :=
  M h + match h with [] => M [] | _ :: h' => (1 # 2) * restarted M h' end.

Lemma restarted_fair M : fair M -> fair (restarted M).
Proof using.
  intros [Hpos Hstep]. split.
  - induction h as [|e h IH]; simpl; [pose proof (Hpos []) | pose proof (Hpos (e :: h))]; lra.
  - intros h c Hc. induction h as [|e h IH]; simpl; rewrite expect_plus, expect_scale.
    + rewrite expect_const by assumption. pose proof (Hstep [] c Hc) as H. simpl in H. lra.
    + pose proof (Hstep (e :: h) c Hc) as H. simpl in H. lra.
Qed.

Lemma null_from_any_round E : null E -> null (fun run => exists m, E (shift m run)).
Proof using.
  intros (M & Hfair & Hrich). exists (restarted M). split; [now apply restarted_fair |].
  intros run [m H%Hrich]. revert run H. induction m as [|m IH]; intros run H B.
  - destruct (H B) as [n Hn]. exists n. change (B <= M (first n run)) in Hn.
    destruct (first n run) as [|e h]; simpl;
      [pose proof (fair_nonneg _ Hfair []) | pose proof (fair_nonneg _ (restarted_fair M Hfair) h)];
      lra.
  - destruct (IH (shift 1 run) H (2 * B)) as [n Hn]. exists (S n). rewrite first_cons. simpl.
    pose proof (fair_nonneg _ Hfair (run O :: first n (shift 1 run))). lra.
Qed.

(** The gambler may see the first choice before the game is chosen. *)
Lemma null_by_first_choice (M : choice -> list event -> Q) E : (forall c, fair (M c)) ->
  (forall run, E run -> unbounded (fun n => M (fst (run O)) (first (S n) run))) -> null E.
Proof using.
  intros Hfair Hrich. set (stake c := / (M c [] + 1)).
  assert (Hstake : forall c, 0 < stake c /\ stake c * (M c [] + 1) == 1).
  { intros c. pose proof (fair_nonneg _ (Hfair c) []).
    split; [apply Qinv_lt_0_compat | unfold stake; field]; lra. }
  exists (fun h => match h with [] => 1 | e :: _ => stake (fst e) * M (fst e) h end).
  split; [split |].
  - intros [|e h]; [lra |]. apply Qmult_le_0_compat; [apply Qlt_le_weak, Hstake | apply Hfair].
  - intros [|e h] c Hc; simpl; rewrite expect_scale.
    + destruct (Hstake c) as [Hpos <-]. apply Qmult_le_l; [assumption |].
      pose proof (fair_step _ (Hfair c) [] c Hc) as H. simpl in H. lra.
    + apply Qmult_le_l; [apply Hstake | now apply (fair_step _ (Hfair (fst e)) (e :: h))].
  - intros run H B. set (c := fst (run O)). destruct (Hrich run H ((M c [] + 1) * B)) as [n Hn].
    exists (S n). rewrite first_cons in *. fold c in Hn |- *. destruct (Hstake c) as [Hpos Hone].
    apply (Qmult_le_l _ _ _ Hpos) in Hn. rewrite Qmult_assoc, Hone in Hn. lra.
Qed.
End NullSets.
