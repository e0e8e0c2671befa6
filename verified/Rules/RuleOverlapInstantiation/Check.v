(** [rule-overlap-instantiation]: a call that can go on only in some instances of its ADP is kept in
    those instances only. This file has the check, and what all three questions need of it. *)
From Surely Require Import Prelude Semantics.EvaluationFacts Rewriting.Estimate.
From Surely Require Export Rewriting.Instances.
Local Open Scope nat_scope.

Section Check.
Variables (st : state) (P : subproblem).

Definition instances_with (l : term) (a : sketch) (others : list term) : list sketch :=
  flat_map (fun other => match overlap st l a other with Some u => [u] | None => [] end) others.

(** The left side [l] under each narrowing substitution of the call [t]. *)
Definition needed_instances (l t : term) (capped : bool) : list sketch :=
  let patterns := map pattern (adps P) in
  if capped then instances_with l (cap_arguments st (usable P) l t) patterns else
  instances_with l (left_sketch t) patterns ++
  flat_map (fun below => let a := left_sketch below in
              instances_with l a (map (fun i => lhs (rule_at st i)) (rules_at_root st (usable P) l a)))
           (flat_map subterms (arguments t)).

Definition read_instance (a : adp) (flat : flat_term) : result (nat -> term) :=
  do t <- read_term (arities st) flat;
  need (matcher (pattern a) t) "a term is no instance of the left side".

Definition check_captured (a : adp) (listed : list term) (capped : bool) (k : nat) : result unit :=
  do c <- pick_at (calls a) k;
  require forallb (fun needed => existsb (fun t => covers t needed) listed)
                  (needed_instances (pattern a) (callee c) capped)
    otherwise "a call is not captured: an instance is missing";
  Ok tt.

Definition without_calls (a : adp) (captured : list nat) : adp :=
  with_calls a (map snd (filter (fun '(k, _) => negb (mem k captured)) (enumerate (calls a)))).

(** What the step leaves, where [a] is the ADP at the position [number]. *)
Definition instantiated (number : nat) (a : adp) (thetas : list (nat -> term)) (captured : list nat) :=
  with_adps P (set_nth (adps P) number (without_calls a captured) ++ map (adp_instance a) thetas).

Definition check_rule_overlap_instantiation
    (number : nat) (instances : list flat_term) (captured : list nat) (capped : bool)
    : result subproblem :=
  require is_innermost st otherwise "the step relies on innermost rewriting";
  do a <- pick_at (adps P) number;
  do thetas <- map_all (read_instance a) instances;
  let listed := map (fun theta => subst theta (pattern a)) thetas in
  do _ <- check_all (check_captured a listed capped) captured;
  Ok (instantiated number a thetas captured).

(** * What the check shows *)

(** A captured call leads to no ADP, unless one of the instances matches where [a] does. *)
Definition captures (a : adp) (thetas : list (nat -> term)) (captured : list nat) : Prop :=
  forall k c s u b s', In k captured -> nth_error (calls a) k = Some c ->
    is_anf st (subst s (pattern a)) = true -> result_of st (subst s (callee c)) u ->
    In b (adps P) -> matches st b s' u ->
    exists theta rest, In theta thetas /\
      subst s (pattern a) = subst rest (pattern (adp_instance a theta)).

Lemma in_instances_with l a others other u :
  In other others -> overlap st l a other = Some u -> In u (instances_with l a others).
Proof using. intros Hother E. apply in_flat_map. exists other. rewrite E. simpl. auto. Qed.

Lemma innermost_redex_in l s t : is_innermost st = true -> in_scope st l s t ->
  is_normal st (subst s t) = false -> exists u, In u (subterms t) /\ is_variable u = false /\
    is_anf st (subst s u) = true /\ redex st (subst s u).
Proof using.
  intros Hin. induction t as [x | f ts IH] using term_induction; intros Hscope Hreducible.
  { simpl in Hreducible. now rewrite (in_scope_variable st l s x) in Hreducible. }
  destruct (find (fun t => negb (is_normal st (subst s t))) ts) as [t |] eqn:E.
  - apply find_some in E as [Ht H%negb_true_iff].
    destruct (IH t Ht) as (u & Hu & Hredex); eauto using in_scope_argument, subterms_argument.
  - assert (Hanf : is_anf st (subst s (Fun f ts)) = true).
    { apply forallb_forall. intros ? (t & <- & Ht)%in_map_iff.
      apply negb_false_iff, (find_none _ _ E t Ht). }
    rewrite is_normal_eq, Hanf, andb_true_r, negb_false_iff, is_redex_iff in Hreducible.
    exists (Fun f ts). auto using subterms_self.
Qed.

Lemma needed_instances_complete a c capped s u b s' :
  common_invariant st P -> In a (adps P) -> In c (calls a) ->
  is_anf st (subst s (pattern a)) = true -> result_of st (subst s (callee c)) u ->
  In b (adps P) -> matches st b s' u ->
  exists needed env, In needed (needed_instances (pattern a) (callee c) capped) /\
                     fills env needed (subst s (pattern a)).
Proof using.
  intros HP Ha Hc Hanf Hu Hb%(in_map pattern) [E Hready]. unfold needed_instances. destruct capped.
  { destruct (result_overlaps st P a c s u _ s' HP Ha Hc Hanf Hu E) as (needed & Hneeded & H).
    eauto using in_instances_with. }
  destruct HP as [Hwf Hin Hadps Htame _]. specialize (Htame a c s Ha Hc Hanf).
  destruct (call_in_scope st a c s) as [Hscope Hcall]; auto; [easy |].
  destruct (callee c) as [| f ts]; [easy |]. cbv zeta. cbn [arguments].
  destruct (find (fun t => negb (is_normal st (subst s t))) ts) as [t |] eqn:Hfind.
  - apply find_some in Hfind as [Ht Hreducible%negb_true_iff].
    pose proof (in_scope_argument _ _ _ _ _ _ Hscope Ht) as Hscope'.
    destruct (innermost_redex_in _ s t Hin Hscope' Hreducible)
      as (v & Hv & Hvariable & Hinner & r & s'' & [i Hr]%In_nth_error & Hredex).
    destruct (overlap_complete st (pattern a) s (left_sketch v) (lhs r) s'')
      as (needed & Hneeded & H); rewrite <- ?Hredex; try easy; [apply fills_left |].
    exists needed, (both s s''). split; [| assumption]. apply in_or_app. right.
    apply in_flat_map. exists v. split; [apply in_flat_map; eauto |].
    apply (in_instances_with _ _ _ (lhs r)); [| assumption].
    apply in_map_iff. exists i. split; [now rewrite (rule_at_nth _ _ _ Hr) |].
    apply (rules_at_term_complete st _ _ s Hwf v i r s''); eauto using in_scope_subterm; [| easy].
    eapply (tame_subterm st _ (subst s t) (subst s v));
      [now apply Htame, in_map | now apply subterms_subst | constructor |].
    now apply (move_root st i r s'').
  - assert (Hsame : u = subst s (Fun f ts)).
    { destruct Hu as (? & ? & vs & [= <- <-] & -> & H). simpl. f_equal.
      pose proof (find_none _ _ Hfind) as Hnormal. clear - H Hnormal. revert vs H.
      induction ts as [| t ts IH]; intros vs H; inversion_clear H as [| ? ? ? ? [Ht _]]; [easy |].
      simpl in *. f_equal; [| auto]. apply (reaches_normal st); [| assumption].
      apply negb_false_iff. auto. }
    destruct (overlap_complete st (pattern a) s (left_sketch (Fun f ts)) (pattern b) s')
      as (needed & Hneeded & H); rewrite <- ?E; try easy; [rewrite Hsame; apply fills_left |].
    exists needed, (both s s'). split; [| assumption]. apply in_or_app. left.
    now apply (in_instances_with _ _ _ (pattern b)).
Qed.

Theorem rule_overlap_instantiation_ok number instances captured capped P' :
  check_rule_overlap_instantiation number instances captured capped = Ok P' ->
  exists a thetas, nth_error (adps P) number = Some a /\
    P' = instantiated number a thetas captured /\
    (common_invariant st P -> captures a thetas captured).
Proof using.
  unfold check_rule_overlap_instantiation. intros H. required H as _.
  passed H as a Ha%pick_at_ok. passed H as thetas _. passed H as done Hcaptured. injection H as <-.
  exists a, thetas. repeat split; [assumption |]. intros HP k c s u b s' Hk Hc Hanf Hu Hb Hmatch.
  destruct (check_all_ok _ _ _ Hcaptured k Hk) as [? H]. unfold check_captured in H.
  passed H as c' Hc'%pick_at_ok. required H as Hcovered. replace c' with c in * by congruence.
  destruct (needed_instances_complete a c capped s u b s') as (needed & env & Hneeded & Hfills);
    eauto using nth_error_In.
  rewrite forallb_forall in Hcovered.
  apply Hcovered, existsb_exists in Hneeded as (? & (theta & <- & Htheta)%in_map_iff & Hcovers).
  destruct (covers_sound _ _ _ _ Hcovers Hfills) as [rest E]. eauto.
Qed.

Lemma rule_overlap_instantiation_asks number instances captured capped P' :
  check_rule_overlap_instantiation number instances captured capped = Ok P' -> asks P' = asks P.
Proof using. now intros (a & thetas & _ & -> & _)%rule_overlap_instantiation_ok. Qed.

Lemma in_without_calls a captured c : In c (calls (without_calls a captured)) <->
  exists k, nth_error (calls a) k = Some c /\ ~ In k captured.
Proof using.
  simpl. rewrite in_map_iff. split.
  - intros ([k c'] & <- & [Hk%in_enumerate H%negb_true_iff]%filter_In). exists k.
    now rewrite <- mem_in, H.
  - intros (k & Hk & H). exists (k, c). split; [reflexivity |]. apply filter_In.
    now rewrite in_enumerate, negb_true_iff, <- not_true_iff_false, mem_in.
Qed.

Lemma without_calls_incl a captured : incl (calls (without_calls a captured)) (calls a).
Proof using. intros c (k & H & _)%in_without_calls. eauto using nth_error_In. Qed.

Lemma in_instantiated number a thetas captured b :
  In b (adps (instantiated number a thetas captured)) ->
  In b (adps P) \/ b = without_calls a captured \/
  exists theta, In theta thetas /\ b = adp_instance a theta.
Proof using.
  intros [[H | H]%in_set_nth | (theta & <- & H)%in_map_iff]%in_app_or; eauto.
Qed.

Lemma instantiated_common number a thetas captured : nth_error (adps P) number = Some a ->
  common_invariant st P -> common_invariant st (instantiated number a thetas captured).
Proof using.
  intros Ha%nth_error_In [Hwf Hin Hadps Htame Hclosed].
  pose proof (without_calls_incl a captured) as Hincl. split; try assumption.
  - intros b [Hb | [-> | (theta & _ & ->)]]%in_instantiated; auto using adp_instance_wf.
    destruct (Hadps a Ha). split; auto.
  - intros b c s [Hb | [-> | (theta & _ & ->)]]%in_instantiated; [eauto.. |].
    intros (c' & <- & Hc)%in_map_iff. simpl. rewrite !subst_subst. eauto.
Qed.
End Check.
