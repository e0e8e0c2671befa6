(** [dependency-pairs] is sound: without an infinite chain, every term terminates. *)
From Surely Require Import Prelude Base.Sequences Rewriting.Estimate Semantics.CountFacts.
From Surely Require Import Semantics.Deadlines.
From Surely Require Import Semantics.Links Semantics.TermsOver Rules.CertainTermination.
From Surely Require Import Rules.DependencyPairs.Check Rules.DependencyPairs.Termination.
From Surely Require Import Rules.DependencyPairs.Chains.

Section Pairs.
Variable st : state.
Hypothesis Hwf : wf_state st.

Definition dependency_pairs : subproblem :=
  split_into_pairs (canonical_subproblem st AlmostSure) (adps (canonical_subproblem st AlmostSure)).

Definition pair_of (i : nat) (r : rule) (c : call) : adp :=
  {| origin := i; pattern := lhs r; calls := [c]; status := Counted |}.

Lemma in_dependency_pairs a : In a (adps dependency_pairs) <-> exists i r c,
  nth_error (rules st) i = Some r /\ In c (calls (canonical st i r)) /\ a = pair_of i r c.
Proof using.
  unfold dependency_pairs. rewrite in_pairs. cbn [canonical_subproblem adps is_cost]. split.
  - intros (? & c & (? & <- & (i & r & Hr & ->)%in_canonical_adps)%in_map_iff & Hc & ->).
    now exists i, r, c.
  - intros (i & r & c & Hr & Hc & ->). exists (with_status Counted (canonical st i r)), c.
    split; [apply in_map, in_canonical_adps; eauto | easy].
Qed.

Lemma dependency_pairs_wf a : In a (adps dependency_pairs) -> wf_adp st a.
Proof using Hwf.
  intros (i & r & c & Hr & Hc & ->)%in_dependency_pairs.
  destruct (canonical_wf st i r Hwf Hr) as [Horigin Hpattern Hcall Hvariables Hbranch].
  split; try assumption; intros ? [<- | []]; auto.
Qed.

Lemma dependency_pairs_terms a c : In a (adps dependency_pairs) -> In c (calls a) ->
  wf_term st (pattern a) /\ wf_term st (callee c).
Proof using Hwf.
  intros (i & r & c' & Hr%nth_error_In & Hc & ->)%in_dependency_pairs [-> | []].
  apply in_canonical_calls in Hc as (p & t & Ht%nth_error_In & [Hc _]%filter_In).
  destruct (wf_rules st Hwf r Hr) as (Hlhs & _ & _ & _ & Hbranches).
  split; [assumption |]. apply (wf_part st t); [apply (Hbranches p t Ht) | assumption].
Qed.

Definition next_redex (u v : term) : Prop := exists a s c,
  In a (adps dependency_pairs) /\ (u = subst s (pattern a) /\ arguments_end st u) /\
  In c (calls a) /\ becomes (full_links st) (subst s (callee c)) v.

Lemma redexes_end : (forall index redex, ~ chain_of (full_links st) dependency_pairs index redex) ->
  well_founded (fun v u => next_redex u v).
Proof using.
  intros Hnone. apply accessible_without_sequence. intros redex Hnext.
  destruct (some_function (fun k i => exists a s c,
    nth_error (adps dependency_pairs) i = Some a /\ is_counted a = true /\
    (redex k = subst s (pattern a) /\ arguments_end st (redex k)) /\ In c (calls a) /\
    becomes (full_links st) (subst s (callee c)) (redex (S k))))
    as [index Hchain]; [| exact (Hnone index redex Hchain)].
  intros k. destruct (Hnext k) as (a & s & c & Ha & H).
  destruct (In_nth_error _ _ Ha) as [i Hi]. exists i, a, s, c. do 2 (split; try assumption).
  now apply in_dependency_pairs in Ha as (? & ? & ? & _ & _ & ->).
Qed.

Hypothesis Hends : well_founded (fun v u => next_redex u v).

Lemma root_step_terminates u : arguments_end st u -> forall i r s p b,
  nth_error (rules st) i = Some r -> In (p, b) (branches r) -> u = subst s (lhs r) ->
  terminates st (subst s b).
Proof using Hwf Hends.
  induction (Hends u) as [u _ IH]. intros Hu i r s p b Hr Hb ->.
  pose proof (nth_error_In _ _ Hr) as Hrule.
  enough (forall t, In t (subterms b) -> terminates st (subst s t)) by auto using subterms_self.
  induction t as [x | f ts IHt] using term_induction; intros Ht.
  { apply (bound_term_terminates st s (lhs r)); [| assumption |].
    - apply (lhs_is_call st Hwf) in Hrule. now destruct (lhs r).
    - now apply (branch_variables st (wf_rules st Hwf) r p b), in_variables. }
  assert (Harguments : arguments_end st (subst s (Fun f ts))).
  { apply Forall_map, Forall_forall. intros t Hin. apply (IHt t Hin).
    apply (subterms_trans _ (Fun f ts)); eauto using subterms_argument, subterms_self. }
  apply terminates_by_root_steps; [assumption |]. intros j r' s' q b' Hr' Hb' Hinside.
  apply (IH (subst s' (lhs r'))) with j r' q; eauto using inside_arguments_end.
  apply In_nth_error in Hb as [n Hn]. set (c := {| branch := n; callee := Fun f ts |}).
  exists (pair_of i r c), s, c. repeat split; try assumption; [| now left].
  apply in_dependency_pairs. exists i, r, c. repeat split; [assumption |].
  apply in_canonical_calls. exists p, b. split; [assumption |]. apply filter_In.
  split; [assumption |]. apply nth_error_In, (lhs_is_call st Hwf) in Hr'.
  destruct Hinside as (? & ? & vs & [= <- _] & E & _), (lhs r'); [easy |]. now injection E as <- _.
Qed.

Lemma every_term_terminates t : terminates st t.
Proof using Hwf Hends.
  induction t as [x | f ts IH] using term_induction;
    [apply normal_terminates, variable_normal, Hwf |].
  apply Forall_forall in IH. apply terminates_by_root_steps; [assumption |].
  intros i r s p b Hr Hb Hinside%inside_arguments_end; [| assumption].
  now apply (root_step_terminates _ Hinside i r s p).
Qed.
End Pairs.

Theorem dependency_pairs_sound st q P :
  wf_state st -> check_dependency_pairs st q = Ok P -> full_solved st P -> ast_goal st.
Proof.
  unfold check_dependency_pairs. intros Hwf H Hsolved.
  apply uniform_ast_goal; [apply Hwf |]. intros t _. required H as Hfull%negb_true_iff.
  required H as _. required H as Hone. injection H as <-.
  apply terminating_ends; [apply Hwf |]. apply (every_term_terminates st Hwf), redexes_end.
  apply Hsolved; [| easy]. split; try easy;
    [| now apply dependency_pairs_wf | | now apply dependency_pairs_terms].
  - intros r Hr. now apply Nat.eqb_eq, (proj1 (forallb_forall _ _) Hone).
  - now intros a c (i & r & c' & _ & _ & ->)%in_dependency_pairs [-> | []].
Qed.
