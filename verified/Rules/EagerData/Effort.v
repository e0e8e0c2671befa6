(** [eager-data]: the steps of a control call with normal arguments, which the new system takes. *)
From Surely Require Import Prelude Semantics.Lasting Semantics.Eager Semantics.Duration.
From Surely Require Import Rewriting.Slots.
From Surely Require Import Rules.EagerData.Check Rules.EagerData.Program Rules.EagerData.Values.
From Surely Require Import Rules.EagerData.Redexes Rules.EagerData.Sparing Rules.EagerData.Work.

(** The first rule that matches. *)
Fixpoint firing (rs : list rule) (u : term) : option (rule * (nat -> term)) :=
  match rs with
  | [] => None
  | r :: rest => match matcher (lhs r) u with Some s => Some (r, s) | None => firing rest u end
  end.

Lemma firing_spec rs u :
  match firing rs u with
  | Some (r, s) => In r rs /\ u = subst s (lhs r)
  | None => forall r s, In r rs -> u <> subst s (lhs r)
  end.
Proof.
  induction rs as [|r rs IH]; [easy |]. cbn [firing]. destruct (matcher (lhs r) u) as [s |] eqn:E.
  - auto using in_eq, matcher_sound.
  - destruct (firing rs u) as [[r' s] |]; [now split; [right |] |].
    intros r' s [<- | Hr]; [intros -> | auto].
    destruct (matcher_complete s (lhs r)) as (s' & E' & _). congruence.
Qed.

Section Effort.
Variables (st : state) (control : nat -> bool).
Notation prepared := (prepared st control).
Notation datum := (datum st control).
Notation settles := (settles st control).
Notation new_steps := (new_steps st control).
Notation control_calls := (control_calls st control).
Notation takes := (takes (innermost st)).

(** The expected number of steps that are no retries of data, in [n] generations of calls. *)
Fixpoint effort (n : nat) (u : term) : Q :=
  match n, firing (rules st) u with
  | S n', Some (r, s) => 1 + expect (branches r) (fun b =>
      new_steps s b + sum (fun v => effort n' (prepared (subst s v))) (control_calls b))
  | _, _ => 0
  end.

Definition settled (u : term) : Prop :=
  forall a, In a (arguments u) -> datum a /\ is_normal st a = true.

Hypothesis H : setting st control.
Let Hst := program_wf _ _ H.
Let Hwf := wf_rules _ Hst.

Lemma effort_nonneg n : forall u, 0 <= effort n u.
Proof using H.
  induction n as [|n IH]; intros u; [easy |]. cbn [effort].
  pose proof (firing_spec (rules st) u) as Hu.
  destruct (firing _ u) as [[r s] |]; [| easy]. apply (Qplus_le_compat 0 _ 0); [easy |].
  apply expect_at_least; [now apply (branches_dist st) |]. intros p b _.
  apply (Qplus_le_compat 0 _ 0); auto using new_steps_nonneg, sum_nonneg.
Qed.

Lemma settled_prepared t : wf_term st t -> settled (prepared t).
Proof using H.
  destruct t as [| f ts]; [easy |]. intros [_ Hall]%wf_fun v (t & <- & Ht)%in_map_iff.
  now apply value_is_normal, Hall.
Qed.

Lemma settled_redex r s p b : In r (rules st) -> In (p, b) (branches r) ->
  settled (subst s (lhs r)) -> settles s b.
Proof using H.
  intros Hr Hb Hsettled x Hx%(branch_variables st Hwf r p b Hr Hb).
  destruct (lhs_shape st control H r Hr) as (f & ps & E). rewrite E in *.
  apply in_flat_map in Hx as (a & Ha & Hx%(bound_subterm s)).
  destruct (Hsettled _ (in_map _ _ _ Ha)). eauto using datum_part, normal_subterm.
Qed.

Lemma wf_settled s e : wf_term st e -> settles s e -> wf_term st (subst s e).
Proof using. intros He Hs. apply wf_instance; [assumption | apply Hs]. Qed.

Lemma takes_run n t u q : run st control n t u -> takes u q -> takes t (Q_of_nat n + q).
Proof using H.
  induction 1 as [| n t u v (i & d & Hm & Hleads)%(computes_move st control H) _ IH]; intros Hq.
  - apply (takes_less _ _ _ _ Hq). change (Q_of_nat 0) with 0. lra.
  - apply (takes_less _ _ _ _ (takes_past_retries (innermost st) Hwf _ _ _ _ _ Hm Hleads (IH Hq))).
    rewrite Q_of_nat_S. lra.
Qed.

Lemma takes_branch (F : term -> Q) s b : (forall u, settled u -> takes u (F u)) ->
  layered st control b -> settles s b ->
  takes (subst s b) (new_steps s b + sum (fun v => F (prepared (subst s v))) (control_calls b)).
Proof using H.
  intros HF. induction b as [x | f es IH] using term_induction; intros Hb Hs; [now exists O |].
  pose proof (fun e He => settles_part _ _ s e _ (argument_subterm f es e He) Hs) as Hparts.
  cbn [Sparing.control_calls]. destruct (is_callable st f) eqn:Hf.
  2: { eapply takes_less; [apply (takes_arguments (innermost st) Hwf) |].
       - intros e He. apply IH; eauto using layered_argument.
       - cbn [Work.new_steps subst]. rewrite own_steps_constructor by assumption.
         rewrite sum_plus, sum_flat_map. lra. }
  pose proof (fun e => layered_call st control f es e Hb Hf) as Hdata.
  destruct (control f) eqn:Hroot.
  - eapply takes_less; [eapply takes_run; [apply (run_to_prepared st control H) |] |].
    + intros a (e & <- & He)%in_map_iff. auto using datum_settled.
    + apply HF, settled_prepared, wf_settled; [apply Hb | assumption].
    + cbn [Work.new_steps subst sum arguments]. rewrite own_steps_control by assumption.
      rewrite map_map, Q_of_nat_sum.
      rewrite (sum_ext _ _ es (fun e He => steps_instance _ _ H s e (Hdata e He) (Hparts e He))).
      lra.
  - assert (Hdatum : datum (Fun f es)).
    { split; [apply Hb | apply data_node; split; [assumption | apply Hdata]]. }
    eapply takes_less; [eapply takes_run; [| apply takes_nothing] |].
    + now apply (run_to_value st control H), datum_settled.
    + rewrite steps_instance by assumption. apply Qle_refl.
Qed.

Lemma takes_effort n : forall u, settled u -> takes u (effort n u).
Proof using H.
  induction n as [|n IH]; intros u Hu; [apply takes_nothing |]. cbn [effort].
  pose proof (firing_spec (rules st) u) as Hfiring.
  destruct (firing _ u) as [[r s] |]; [destruct Hfiring as [Hr ->] | apply takes_nothing].
  destruct (In_nth_error _ _ Hr) as [i Hi]. apply (takes_move (innermost st) Hwf _ i (subst s)).
  - apply move_root; [assumption | reflexivity |]. intros _. apply forallb_forall, Hu.
  - intros p b Hb. apply takes_branch; eauto using branch_layered, settled_redex.
Qed.

(** A branch takes at least the steps of each of its calls. *)
Lemma takes_call n s b v : layered st control b -> settles s b -> In v (control_calls b) ->
  takes (subst s b) (effort n (prepared (subst s v))).
Proof using H.
  intros Hb Hs Hv. apply (takes_less _ _ _ _ (takes_branch _ s b (takes_effort n) Hb Hs)).
  pose proof (le_sum (fun v => effort n (prepared (subst s v))) _ v (fun _ _ => effort_nonneg _ _)
    Hv).
  pose proof (new_steps_nonneg st control s b). cbv beta in *. lra.
Qed.
End Effort.
