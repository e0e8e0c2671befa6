(** [cost-bound] is sound: its steps lower no cost, and the formulas and the table each bound it. *)
From Surely Require Import Prelude Semantics.Schedulers Semantics.Eager.
From Surely Require Import Rules.ToInnermost.Sound Rules.Inlining.Check Rules.Inlining.Sound.
From Surely Require Import Rules.CostBound.Check Rules.CostBound.TableSound
  Rules.CostBound.Formulas.

(** [to-innermost] keeps the cost of start terms only. *)
Definition is_admitted (st : state) (t : term) : Prop := is_innermost st = true \/ start st t.

Definition costs_no_less (st st' : state) (t : term) : Prop :=
  forall n, exists m, worst_cost st cost n t <= worst_cost st' cost m t.

Lemma preliminary_step_sound st s st' t : preliminary_step st s = Ok st' -> wf_state st ->
  is_admitted st t -> wf_state st' /\ is_innermost st' = true /\ costs_no_less st st' t.
Proof.
  unfold preliminary_step. intros H Hst Ht. passed H as [next b] Hstep. injection H as ->.
  destruct s; try discriminate.
  - destruct (to_innermost_keeps_cost _ _ _ _ _ _ Hstep Hst) as [-> Hcost].
    required Hstep as Hfull%negb_true_iff. destruct Ht as [| Ht]; [congruence |].
    split; [now apply eager_wf | split; [reflexivity |]]. intros n. now apply Hcost.
  - split; [exact (inlining_wf _ _ _ _ _ _ _ Hstep Hst) |].
    destruct (inlining_keeps_cost _ _ _ _ _ _ _ Hstep Hst) as (Hinnermost & [rs ->] & Hcost).
    split; [assumption |]. intros n. exists n. apply Hcost.
Qed.

Lemma preliminary_steps_sound steps t : forall st st',
  fold_all preliminary_step steps st = Ok st' -> wf_state st -> is_admitted st t ->
  wf_state st' /\ costs_no_less st st' t.
Proof.
  induction steps as [|s steps IH]; simpl; intros st st' H Hst Ht.
  { injection H as <-. split; [assumption |]. intros n. exists n. apply Qle_refl. }
  passed H as next Hstep.
  destruct (preliminary_step_sound _ _ _ t Hstep Hst Ht) as (Hnext & Hinnermost & Hfirst).
  destruct (IH _ _ H Hnext (or_introl Hinnermost)) as [Hst' Hrest]. split; [assumption |].
  intros n. destruct (Hfirst n) as [m Hm], (Hrest m) as [k Hk]. eauto using Qle_trans.
Qed.

Lemma least_of_ok x y q : least_of x y = Ok q -> x = Ok q \/ y = Ok q.
Proof. destruct x, y; simpl; try destruct (Qle_bool _ _); auto; discriminate. Qed.

Theorem cost_bound_sound st given t q : is_initial st -> wf_term st t ->
  check_cost_bound st given (Some t) = Ok (Some q) -> cost_at_most st t q.
Proof.
  unfold check_cost_bound. intros [Hst _] Ht H. passed H as u Hargument. passed H as st' Hsteps.
  passed H as M HM. passed H as table Htable%check_table_valid. passed H as least Hleast.
  injection H as ->. required Hargument as _. required Hargument as Hstart%orb_true_iff.
  destruct (preliminary_steps_sound _ t _ _ Hsteps Hst) as [Hst' Hcost].
  { destruct Hstart; [now left | now right]. }
  apply worst_cost_at_most; [apply Hst |]. intros n. destruct (Hcost n) as [m Hm].
  apply (Qle_trans _ _ _ Hm). apply least_of_ok in Hleast as [Hformulas | Hrows].
  - exact (formulas_bound_cost _ _ _ _ _ _ _ HM Hst' Hformulas).
  - apply (table_bounds_cost st' table); eauto using check_formulas_innermost.
Qed.
