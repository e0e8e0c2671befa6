(** [subterm-criterion] for the question [Certain]: the size of the projection never grows. *)
From Surely Require Import Prelude Semantics.EvaluationFacts Semantics.Chains Semantics.ChainFacts.
From Surely Require Import Rules.SubtermCriterion.Check.

Definition projected_size (projection : list slot) (u : term) : nat :=
  match project projection u with Some v => size v | None => O end.

Lemma project_subst projection s t v :
  project projection t = Some v -> project projection (subst s t) = Some (subst s v).
Proof.
  destruct t as [| f ts]; simpl; [easy |]. destruct (lookup f projection); [| easy].
  apply map_nth_error.
Qed.

Lemma project_argument projection t v : project projection t = Some v -> In v (arguments t).
Proof.
  destruct t as [| f ts]; simpl; [easy |]. destruct (lookup f projection); [| easy].
  apply nth_error_In.
Qed.

Lemma project_result (st : state) projection t v u : project projection t = Some v ->
  is_normal st v = true -> result_of st t u -> project projection u = Some v.
Proof.
  intros Hv Hnormal (f & ts & us & -> & -> & H). simpl in *.
  destruct (lookup f projection) as [i |]; [| easy]. revert i Hv.
  induction H as [| t u ts us [Hu _] _ IH]; intros [|i]; simpl; auto.
  intros [= ->]. f_equal. now apply (reaches_normal st).
Qed.

Lemma descends_size (st : state) projection strictly l t s u :
  descends projection strictly l t = true ->
  is_anf st (subst s l) = true -> result_of st (subst s t) u ->
  (projected_size projection u + (if strictly then 1 else 0) <=
   projected_size projection (subst s l))%nat.
Proof.
  unfold descends, projected_size.
  destruct (project projection l) as [whole |] eqn:Hwhole; [| easy].
  destruct (project projection t) as [part |] eqn:Hpart; [| easy].
  intros (? & Hin & <-%term_eqb_eq)%existsb_exists Hanf Hu.
  apply (project_subst _ s) in Hwhole, Hpart. rewrite Hwhole.
  assert (H : In part (subterms whole) /\
    (size (subst s part) + (if strictly then 1 else 0) <= size (subst s whole))%nat).
  { destruct strictly.
    - destruct whole as [| f ts]; [easy |]. split; [now right |].
      apply in_flat_map in Hin as (a & Ha%(in_map (subst s))%(size_argument f) & Hin).
      apply (subterms_subst s), size_subterm in Hin. cbn [subst arguments] in *. lia.
    - split; [assumption |]. apply (subterms_subst s), size_subterm in Hin. lia. }
  destruct H as [Hsub Hsize]. rewrite (project_result st _ _ _ u Hpart); try assumption.
  apply (normal_subterm st (subst s whole)); [| now apply subterms_subst].
  exact (proj1 (forallb_forall _ _) Hanf _ (project_argument _ _ _ Hwhole)).
Qed.

Lemma strict_finitely_often (measure index : nat -> nat) strict :
  (forall k, measure (S k) + (if mem (index k) strict then 1 else 0) <= measure k)%nat ->
  exists first, forall k, (first <= k)%nat -> ~ In (index k) strict.
Proof.
  intros Hstep.
  destruct (finitely_many_falls measure) as [first Hfirst]; [intros k; specialize (Hstep k); lia |].
  exists first. intros k Hk%Hfirst Hstrict%mem_in. specialize (Hstep k). rewrite Hstrict in Hstep.
  lia.
Qed.

(** The strict ADPs occur finitely often in each chain. *)
Lemma subterm_criterion_rare st P projection strict P' index redex :
  check_subterm_criterion st P projection strict = Ok P' -> chain st P index redex ->
  exists first, forall k, (first <= k)%nat -> ~ In (index k) strict.
Proof.
  intros (_ & _ & Hdescends)%subterm_criterion_ok Hchain.
  apply (strict_finitely_often (fun k => projected_size projection (redex k))). intros k.
  destruct (Hchain k) as (a & s & c & Ha & Hcounted & [E Hanf] & Hc & Hresult).
  rewrite E in *. apply (descends_size st) with (t := callee c); auto.
Qed.

Theorem subterm_criterion_certain st P projection strict P' :
  check_subterm_criterion st P projection strict = Ok P' -> asks P = Certain ->
  certain_solved st P' -> certain_solved st P.
Proof.
  intros H _. destruct (subterm_criterion_ok _ _ _ _ _ H) as (_ & -> & _).
  apply mark_bounded_certain. intros _ index redex. now apply subterm_criterion_rare with (1 := H).
Qed.
