(** [knowledge-propagation]: an ADP whose predecessors are all bounded is bounded. *)
From Surely Require Import Prelude.

Definition holds_at (test : adp -> bool) (P : subproblem) (i : nat) : bool :=
  match nth_error (adps P) i with Some a => test a | None => false end.

Definition propagate (graph : list (list nat)) (P : subproblem) (j : nat) : result subproblem :=
  do before <- pick_at graph j;
  require forallb (holds_at is_bounded P) before otherwise "a predecessor is not bounded";
  Ok (mark_bounded P [j]).

Definition check_knowledge_propagation (st : state) (P : subproblem) (listed : list nat)
    : result subproblem :=
  do graph <- need (predecessors P) "no dependency graph is known for these ADPs";
  fold_all (propagate graph) listed P.

(** A property carries back over the whole step if it does over each listed ADP. *)
Lemma knowledge_propagation_back (solved : subproblem -> Prop) st P listed P' :
  (forall Q graph j, predecessors Q = Some graph ->
     (forall i, In i (nth j graph []) -> holds_at is_bounded Q i = true) ->
     solved (mark_bounded Q [j]) -> solved Q) ->
  check_knowledge_propagation st P listed = Ok P' -> solved P' -> solved P.
Proof.
  intros Hstep H. unfold check_knowledge_propagation in H. passed H as graph Hgraph%need_ok.
  revert P Hgraph H. induction listed as [|j listed IH]; simpl; intros P Hgraph H Hsolved.
  - now injection H as ->.
  - passed H as Q HQ. unfold propagate in HQ. passed HQ as before Hbefore%pick_at_ok.
    required HQ as Hall. injection HQ as <-. apply (Hstep P graph j Hgraph); [| now apply IH].
    rewrite (nth_error_nth _ _ _ Hbefore). now apply forallb_forall.
Qed.

Lemma knowledge_propagation_asks st P listed P' :
  check_knowledge_propagation st P listed = Ok P' -> asks P' = asks P.
Proof. intros H. now apply (knowledge_propagation_back (fun Q => asks P' = asks Q)) in H. Qed.
