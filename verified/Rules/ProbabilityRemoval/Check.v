(** [probability-removal]: with one branch to each rule, ADPs are dependency tuples. *)
From Surely Require Import Prelude.

Definition has_one_branch (st : state) (i : nat) : bool := length (branches (rule_at st i)) <=? 1.

Definition as_tuples (P : subproblem) : subproblem := {|
  adps := adps P; usable := usable P; predecessors := predecessors P; tuples := true;
  asks := asks P |}.

Definition check_probability_removal (st : state) (P : subproblem) : result subproblem :=
  require forallb (has_one_branch st) (map origin (adps P)) otherwise "an ADP is probabilistic";
  require forallb (has_one_branch st) (usable P) otherwise "a usable rule is probabilistic";
  Ok match asks P with
     | AlmostSure => split_into_pairs P (filter is_counted (adps P))
     | _ => as_tuples P
     end.

Lemma probability_removal_asks st P P' : check_probability_removal st P = Ok P' ->
  asks P' = match asks P with AlmostSure => Certain | q => q end.
Proof.
  unfold check_probability_removal. intros H. required H as _. required H as _. injection H as <-.
  now destruct (asks P) eqn:E.
Qed.
