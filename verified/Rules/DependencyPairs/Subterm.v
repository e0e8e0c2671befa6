(** [subterm-criterion] under full rewriting: the height of the projection never grows. *)
From Surely Require Import Prelude Rewriting.Estimate Semantics.Links Semantics.ChainFacts.
From Surely Require Import Rules.CertainTermination.
From Surely Require Import Rules.SubtermCriterion.Check Rules.SubtermCriterion.Certain.
From Surely Require Import Rules.DependencyPairs.Termination Rules.DependencyPairs.Chains.

Section Projection.
Variables (st : state) (projection : list slot) (height : term -> nat).
Hypothesis Hheight : is_height st height.

Definition projected_height (u : term) : nat :=
  match project projection u with Some v => height v | None => O end.

Lemma project_inside t v u : project projection t = Some v -> reaches_inside st t u ->
  exists w, project projection u = Some w /\ reaches st v w.
Proof using.
  intros Hv (f & ts & us & -> & -> & H). simpl in *.
  destruct (lookup f projection) as [i |]; [| easy]. revert i Hv.
  induction H as [| t u ts us Hu _ IH]; intros [|i]; simpl; try easy; [intros [= <-] |]; eauto.
Qed.

Lemma descends_height strictly l t s u : descends projection strictly l t = true ->
  arguments_end st (subst s l) -> reaches_inside st (subst s t) u ->
  (projected_height u + (if strictly then 1 else 0) <= projected_height (subst s l))%nat.
Proof using Hheight.
  unfold descends, projected_height.
  destruct (project projection l) as [whole |] eqn:Hwhole; [| easy].
  destruct (project projection t) as [part |] eqn:Hpart; [| easy].
  intros (? & Hin & <-%term_eqb_eq)%existsb_exists Hends Hu.
  apply (project_subst _ s) in Hwhole, Hpart. rewrite Hwhole.
  destruct (project_inside _ _ u Hpart Hu) as (w & -> & Hw).
  apply project_argument, (proj1 (Forall_forall _ _) Hends) in Hwhole.
  assert (Hbelow : forall v, In part (subterms v) -> terminates st (subst s v) ->
    (height w <= height (subst s v))%nat).
  { intros v Hv%(subterms_subst s) Hterminates. transitivity (height (subst s part)).
    - apply (height_of_reduct st); eauto using subterm_terminates.
    - now apply (height_of_subterm st). }
  destruct strictly; [| rewrite Nat.add_0_r; auto]. destruct whole as [| f ts]; [easy |].
  apply in_flat_map in Hin as (a & Ha%(in_map (subst s)) & Hin).
  pose proof (Hheight _ _ Hwhole (or_introl Ha)). apply terminating_arguments in Hwhole.
  specialize (Hbelow a Hin (proj1 (Forall_forall _ _) Hwhole _ Ha)). lia.
Qed.
End Projection.

Theorem subterm_criterion_full st P projection strict P' :
  check_subterm_criterion st P projection strict = Ok P' -> full_solved st P' -> full_solved st P.
Proof.
  intros (_ & -> & Hdescends)%subterm_criterion_ok. apply mark_bounded_unchained.
  intros HP _ index redex Hchain.
  destruct (height_exists st (wf_rules st (full_wf st P HP))) as [height Hheight].
  apply (strict_finitely_often (fun k => projected_height projection height (redex k))). intros k.
  destruct (Hchain k) as (a & s & c & Ha & Hcounted & [E Hends] & Hc & _ & Hinside).
  rewrite E in *. apply (descends_height st) with (t := callee c); auto.
Qed.
