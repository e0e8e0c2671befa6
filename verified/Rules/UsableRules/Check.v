(** [usable-rules]: only the listed rules can fire in an argument of a call. *)
From Surely Require Import Prelude Rewriting.Estimate.

Definition with_usable (P : subproblem) (kept : list nat) : subproblem := {|
  adps := adps P; usable := filter (fun i => mem i kept) (usable P);
  predecessors := predecessors P; tuples := tuples P; asks := asks P |}.

Section Check.
Variables (st : state) (P : subproblem) (kept : list nat).

(** Each rule that may fire in [t] is kept, where the variables of [t] come from [l]. *)
Definition fires_kept (l t : term) : bool :=
  forallb (fun i => mem i kept) (may_fire_in st (usable P) l t).

Definition calls_fire_kept (a : adp) : bool :=
  forallb (fun c => forallb (fires_kept (pattern a)) (arguments (callee c))) (calls a).

Definition branches_fire_kept (r : rule) : bool :=
  forallb (fun b => fires_kept (lhs r) (snd b)) (branches r).

Definition check_usable_rules : result subproblem :=
  require negb (is_cost (asks P) && starts_anywhere st)
    otherwise "any rule can fire in an arbitrary start term";
  require forallb calls_fire_kept (adps P) otherwise "a rule may fire in a call, but is not listed";
  require forallb (fun i => mem i (usable P)) kept otherwise "a listed rule is not usable";
  require forallb (fun i => branches_fire_kept (rule_at st i)) (usable (with_usable P kept))
    otherwise "a rule may fire after a listed one, but is not listed";
  Ok (with_usable P kept).

Lemma usable_rules_ok P' : check_usable_rules = Ok P' ->
  P' = with_usable P kept /\ (asks P = Cost -> starts_anywhere st = false) /\
  (forall a, In a (adps P) -> calls_fire_kept a = true) /\
  (forall i, In i (usable P') -> branches_fire_kept (rule_at st i) = true).
Proof using.
  unfold check_usable_rules. intros H. required H as Hstart%negb_true_iff. required H as Hcalls.
  required H as _. required H as Hrules. injection H as <-.
  rewrite forallb_forall in Hcalls, Hrules.
  repeat split; try assumption. intros E. now rewrite E in Hstart.
Qed.

Lemma usable_rules_asks P' : check_usable_rules = Ok P' -> asks P' = asks P.
Proof using. now intros (-> & _)%usable_rules_ok. Qed.
End Check.
