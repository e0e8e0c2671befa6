(** [subterm-criterion]: if one argument never grows along a chain, it shrinks finitely often. *)
From Surely Require Import Prelude.

Definition project (projection : list slot) (t : term) : option term :=
  match t with
  | Fun f ts => match lookup f projection with Some i => nth_error ts i | None => None end
  | Var _ => None
  end.

Definition descends (projection : list slot) (strictly : bool) (l t : term) : bool :=
  match project projection l, project projection t with
  | Some whole, Some part =>
      existsb (term_eqb part)
        (if strictly then flat_map subterms (arguments whole) else subterms whole)
  | _, _ => false
  end.

Definition check_subterm_criterion (st : state) (P : subproblem) (projection : list slot)
    (strict : list nat) : result subproblem :=
  require negb (is_cost (asks P)) otherwise "the subterm criterion bounds no cost";
  require distinct (map fst projection) otherwise "a symbol is projected twice";
  do _ <- check_all (pick_at (adps P)) strict;
  require forallb (fun '(i, a) => negb (is_counted a) ||
      forallb (fun c => descends projection (mem i strict) (pattern a) (callee c)) (calls a))
    (enumerate (adps P)) otherwise "the projection of a call is no (proper) subterm";
  Ok (mark_bounded P strict).

Lemma subterm_criterion_ok st P projection strict P' :
  check_subterm_criterion st P projection strict = Ok P' ->
  asks P <> Cost /\ P' = mark_bounded P strict /\
  forall i a c, nth_error (adps P) i = Some a -> is_counted a = true -> In c (calls a) ->
    descends projection (mem i strict) (pattern a) (callee c) = true.
Proof.
  unfold check_subterm_criterion. intros H. required H as Hasks. required H as _.
  passed H as u _. required H as Hall. injection H as <-.
  repeat split; [intros E; now rewrite E in Hasks |].
  intros i a c Ha%in_enumerate Hcounted. rewrite forallb_forall in Hall.
  specialize (Hall _ Ha). cbv beta iota in Hall. rewrite Hcounted in Hall.
  now apply (proj1 (forallb_forall _ _) Hall).
Qed.

Lemma subterm_criterion_asks st P projection strict P' :
  check_subterm_criterion st P projection strict = Ok P' -> asks P' = asks P.
Proof. now intros (_ & -> & _)%subterm_criterion_ok. Qed.
