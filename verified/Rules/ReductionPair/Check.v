(** [reduction-pair]: if no step increases the expected sum of the values of all calls, then the
    value at the start bounds the steps that decrease it by a constant. *)
From Surely Require Import Prelude Interpretation.Meaning Interpretation.Validity.
From Surely Require Import Interpretation.Decrease Rules.ReductionPair.Bound.

Definition check_reduction_pair (st : state) (P : subproblem) (given : Given.interpretation)
    (strict : list nat) : result (subproblem * bound) :=
  require forallb (fun k => k <? length (adps P)) strict otherwise "an index names nothing";
  do M <- check_valid st P given;
  do _ <- check_all (fun e => check_adp st P M strict (fst e) (snd e)) (enumerate (adps P));
  do b <- (if is_cost (asks P) then start_bound st M (adps P) else Ok (PolyBound 0));
  Ok (mark_bounded P strict, b).

Lemma reduction_pair_ok st P given strict P' b :
  check_reduction_pair st P given strict = Ok (P', b) ->
  P' = mark_bounded P strict /\ exists M, check_valid st P given = Ok M /\
    check_all (fun e => check_adp st P M strict (fst e) (snd e)) (enumerate (adps P)) = Ok tt /\
    (asks P = Cost -> start_bound st M (adps P) = Ok b).
Proof.
  unfold check_reduction_pair. intros H. required H as _. passed H as M HM. passed H as [] Hadps.
  passed H as b' Hb. injection H as <- <-. split; [reflexivity |]. exists M.
  repeat split; try assumption. intros E. now rewrite E in Hb.
Qed.

Lemma reduction_pair_asks st P given strict P' b :
  check_reduction_pair st P given strict = Ok (P', b) -> asks P' = asks P.
Proof. now intros [-> _]%reduction_pair_ok. Qed.
