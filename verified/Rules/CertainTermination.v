(** [certain-termination]: without an infinite abstract chain, every count is finite.

    In place of the page's forest and König's lemma, this argues by well-founded induction. *)
From Coq Require Import Classical_Prop IndefiniteDescription Qminmax.
From Surely Require Import Prelude Semantics.Evaluation Semantics.EvaluationFacts Semantics.Counts.
From Surely Require Import Semantics.CountFacts Semantics.Chains.

Definition usable_adps (st : state) (P : subproblem) : list adp :=
  filter (fun a => mem (origin a) (usable P)) (map_indexed (canonical st) (rules st)).

Definition check_certain_termination (st : state) (P : subproblem) : result (subproblem * bound) :=
  require is_cost (asks P) otherwise "the subproblem is not about cost";
  Ok (split_into_pairs P (adps P ++ usable_adps st P), FiniteBound).

Lemma certain_termination_asks st P P' b : check_certain_termination st P = Ok (P', b) ->
  asks P = Cost /\ asks P' = Certain.
Proof.
  unfold check_certain_termination. intros H. required H as Hasks. injection H as <- _.
  now destruct (asks P).
Qed.

(** * Families of numbers with an upper bound *)
Section Families.
Context {I : Type}.
Definition has_ceiling (F : I -> Q) : Prop := exists q, forall i, F i <= q.

Lemma ceiling_const c : has_ceiling (fun _ => c).
Proof using. exists c. intros. apply Qle_refl. Qed.

Lemma ceiling_scale c F : 0 <= c -> has_ceiling F -> has_ceiling (fun i => c * F i).
Proof using. intros Hc [q H]. exists (c * q). intros i. specialize (H i). nra. Qed.

Lemma ceiling_plus F G : has_ceiling F -> has_ceiling G -> has_ceiling (fun i => F i + G i).
Proof using. intros [p HF] [q HG]. exists (p + q). intros i. now apply Qplus_le_compat. Qed.

Lemma ceiling_sum {A} (F : I -> A -> Q) l :
  (forall a, In a l -> has_ceiling (fun i => F i a)) -> has_ceiling (fun i => sum (F i) l).
Proof using.
  induction l as [|a l IH]; simpl; intros H; [apply ceiling_const | apply ceiling_plus; auto].
Qed.

Lemma ceiling_maximum {A} (F : I -> A -> Q) l :
  (forall a, In a l -> has_ceiling (fun i => F i a)) -> has_ceiling (fun i => maximum (F i) l).
Proof using.
  induction l as [|a l IH]; simpl; intros H; [apply ceiling_const |].
  destruct (H a) as [p Hp], IH as [q Hq]; auto. exists (Qmax p q). intros i.
  now apply Q.max_le_compat.
Qed.
End Families.

(** * Termination *)

Lemma accessible_without_sequence {A} (next : A -> A -> Prop) :
  (forall sequence : nat -> A, ~ forall k, next (sequence k) (sequence (S k))) ->
  well_founded (fun v u => next u v).
Proof.
  intros Hnone first. apply NNPP. intros Hfirst. set (ends := Acc (fun v u => next u v)) in *.
  destruct (functional_choice (fun u v => ~ ends u -> next u v /\ ~ ends v)) as [step Hstep].
  { intros u. apply NNPP. intros H. apply H. exists u. intros []. constructor. intros v Hv.
    apply NNPP. eauto. }
  apply (Hnone (fun k => Nat.iter k step first)). intros k. apply Hstep.
  induction k; [assumption | now apply Hstep].
Qed.

Section Termination.
Variable st : state.
Hypothesis Hwf : wf_state st.
Hypothesis Hinnermost : is_innermost st = true.

Definition terminates : term -> Prop := Acc (fun u t => rewrites st t u).

Lemma normal_terminates t : is_normal st t = true -> terminates t.
Proof using. intros H. constructor. intros u (i & d & p & Hm%move_not_normal & _). congruence. Qed.

Definition one_rewritten (after before : list term) : Prop :=
  exists ls t u rs, before = ls ++ t :: rs /\ after = ls ++ u :: rs /\ rewrites st t u.

Lemma arguments_terminate ts : Forall terminates ts -> Acc one_rewritten ts.
Proof using.
  induction 1 as [| t ts Ht _ Hts]; [constructor; now intros ? ([|] & ? & ? & ? & ? & _) |].
  revert ts Hts. induction Ht as [t _ IHt]. intros ts Hts. induction Hts as [ts Hts IHts].
  constructor. intros ? ([|l ls] & a & u & rs & [= <- ->] & -> & H).
  - apply IHt; [assumption | now constructor].
  - apply IHts. now exists ls, a, u, rs.
Qed.

(** Induction over the evaluation of arguments that terminate. *)
Lemma evaluation_induction (X : term -> Prop) t :
  is_variable t = false -> Forall terminates (arguments t) ->
  (forall u, is_anf st u = false -> (forall v, rewrites st u v -> X v) -> X u) ->
  (forall u, result_of st t u -> X u) -> X t.
Proof using Hinnermost.
  destruct t as [| f ts]; [easy |]. intros _ Hts%arguments_terminate Hstep. simpl in Hts.
  induction Hts as [ts _ IH]. intros Hresults.
  destruct (is_anf st (Fun f ts)) eqn:Hanf; [now apply Hresults, result_refl |].
  apply Hstep; [assumption |]. intros v (i & d & p & Hm & Hv).
  apply move_in_argument in Hm as (g & ls & a & rs & d' & [= <- ->] & Hm & ->); try assumption.
  apply in_map_dist in Hv as (a' & Ha' & ->). apply IH; [| eauto using result_before, reaches_move].
  exists ls, a, a', rs. repeat split. now exists i, d', p.
Qed.

Lemma terminates_by_results t :
  (forall c u, In c (calls_in st t) -> result_of st c u -> terminates u) -> terminates t.
Proof using Hwf Hinnermost.
  induction t as [x | f ts IH] using term_induction; intros H;
    [apply normal_terminates, variable_normal, Hwf |].
  apply evaluation_induction; [reflexivity | | now constructor |].
  - apply Forall_forall. intros t Ht. apply IH; [assumption |]. intros c u [Hc Hcall]%filter_In.
    apply H, filter_In. eauto using subterms_argument.
  - intros u Hu. destruct (is_redex st u) eqn:Hredex.
    + apply (H (Fun f ts)); [| assumption]. apply filter_In. split; [apply subterms_self |].
      apply (redex_has_callable_root st _ Hwf) in Hredex.
      now destruct Hu as (g & ? & vs & [= <- _] & -> & _).
    + apply normal_terminates. now rewrite is_normal_eq, Hredex, (result_anf st _ _ Hu).
Qed.

(** A family that has a ceiling at each result has one in expectation, for all horizons. *)
Lemma ceiling_of_result {I} (V : I -> term -> Q) t :
  is_variable t = false -> Forall terminates (arguments t) ->
  (forall u, result_of st t u -> has_ceiling (fun i => V i u)) ->
  has_ceiling (fun h : I * nat => of_result st (V (fst h)) (snd h) t).
Proof using Hwf Hinnermost.
  intros Ht Harguments Hresults. pattern t. apply evaluation_induction; try assumption.
  - intros u Hanf Hnext.
    destruct (ceiling_maximum
      (fun (h : I * nat) m => expect (snd m) (of_result st (V (fst h)) (snd h))) (moves st u))
      as [q Hq].
    { intros [i d] Hm%moves_move. apply ceiling_sum. intros [p v] Hv. apply ceiling_scale.
      - apply Qlt_le_weak. now apply (move_dist st (wf_rules st Hwf) u i d Hm) with v.
      - apply Hnext. now exists i, d, p. }
    exists q. intros [i [|n]]; unfold of_result; cbn [value_at fst snd]; rewrite Hanf.
    + exact (Qle_trans _ _ _ (maximum_nonneg _ _) (Hq (i, O))).
    + apply (Hq (i, n)).
  - intros u Hu. destruct (Hresults u Hu) as [q Hq]. exists q. intros h. unfold of_result.
    rewrite value_at_stop; eauto using result_anf.
Qed.
End Termination.

(** * Soundness *)
Section Soundness.
Variables (st : state) (P : subproblem).
Hypothesis HP : common_invariant st P.
Let extended := adps P ++ usable_adps st P.

Lemma in_pairs l b : In b (adps (split_into_pairs P l)) <-> exists a c, In a l /\ In c (calls a) /\
  b = {| origin := origin a; pattern := pattern a; calls := [c]; status := Counted |}.
Proof using.
  simpl. rewrite in_flat_map. setoid_rewrite in_map_iff. split.
  - intros (a & Ha & c & <- & Hc). eauto.
  - intros (a & c & Ha & Hc & ->). eauto.
Qed.

Lemma extended_common : common_invariant st (with_adps P extended).
Proof using HP.
  split; try apply HP.
  - intros a [Ha | [(i & r & Hr & ->)%in_canonical_adps _]%filter_In]%in_app_or; [now apply HP |].
    apply canonical_wf; [apply HP | assumption].
  - intros a c s [Ha | [(i & r & Hr & ->)%in_canonical_adps Hi%mem_in]%filter_In]%in_app_or;
      [now apply HP |].
    intros (p & t & Ht%nth_error_In & [Hc _]%filter_In)%in_canonical_calls Hanf.
    apply tame_tame_arguments, (tame_subterm st _ (subst s t)); [| now apply subterms_subst].
    now apply (rules_closed st P HP i r s p).
Qed.

Lemma pairs_invariant : certain_invariant st (split_into_pairs P extended).
Proof using HP.
  split; [| easy].
  apply (parts_common st (with_adps P extended)); [reflexivity | | apply extended_common].
  intros b (a & c & Ha & Hc & ->)%in_pairs. exists a. split; [assumption |].
  split; try reflexivity; [now intros ? [<- | []] |].
  intros F HF. simpl. rewrite Qplus_0_r. now apply le_sum.
Qed.

Definition successor (u v : term) : Prop := exists a s c,
  In a extended /\ matches st a s u /\ In c (calls a) /\ result_of st (subst s (callee c)) v.

Lemma successors_end : certain_solved st (split_into_pairs P extended) ->
  well_founded (fun v u => successor u v).
Proof using HP.
  intros Hsolved. apply accessible_without_sequence. intros redex Hnext.
  destruct (functional_choice (fun k i => exists a s c,
    nth_error (adps (split_into_pairs P extended)) i = Some a /\ is_counted a = true /\
    matches st a s (redex k) /\ In c (calls a) /\ result_of st (subst s (callee c)) (redex (S k))))
    as [index Hchain]; [| exact (Hsolved pairs_invariant index redex Hchain)].
  intros k. destruct (Hnext k) as (a & s & c & Ha & Hmatch & Hc & Hresult).
  set (pair := {| origin := origin a; pattern := pattern a; calls := [c]; status := Counted |}).
  destruct (In_nth_error (adps (split_into_pairs P extended)) pair) as [i Hi];
    [apply in_pairs; now exists a, c |].
  exists i, pair, s, c. simpl In. auto 6.
Qed.

Hypothesis Hends : well_founded (fun v u => successor u v).

Lemma tame_result_terminates u : is_anf st u = true -> tame st (usable P) u -> terminates st u.
Proof using HP Hends.
  destruct HP as [Hwf Hinnermost _ _ _].
  induction (Hends u) as [u _ IH]. intros Hanf Htame. constructor. intros v (i & d & p & Hm & Hv).
  pose proof (tame_reaches st _ u v Htame (reaches_move st u i d p v Hm Hv)) as Hafter.
  pose proof (Htame u i d (reaches_refl st u) Hm) as Hi.
  apply move_at_root in Hm as (r & s & Hr & -> & ->); [| assumption].
  apply in_map_dist in Hv as (t & Ht & ->). apply terminates_by_results; try assumption.
  intros c w [Hc Hcall]%filter_In Hw. pose proof (tame_subterm st _ _ c Hafter Hc) as Hinner.
  apply in_subterms_subst in Hc as [(f & ts & Hsub & ->) | (x & Hx & Hc)].
  - apply IH; eauto using result_anf, tame_reaches, result_reaches.
    apply In_nth_error in Ht as [b Hb].
    exists (canonical st i r), s, {| branch := b; callee := Fun f ts |}.
    repeat split; try assumption.
    + apply in_or_app. right. apply filter_In.
      split; [apply in_canonical_adps; eauto | now apply mem_in].
    + apply in_canonical_calls. exists p, t. split; [assumption | now apply filter_In].
  - apply normal_terminates, (result_of_normal st c), Hw. apply (normal_subterm st (s x)), Hc.
    apply nth_error_In in Hr. apply (anf_binds_normal st s (lhs r)); [| assumption |].
    + now apply (lhs_not_variable st (wf_rules st Hwf)).
    + now apply (branch_variables st (wf_rules st Hwf) r p t).
Qed.

Lemma tame_arguments_terminate t :
  tame_arguments st (usable P) t -> Forall (terminates st) (arguments t).
Proof using HP Hends.
  intros H. apply Forall_forall. intros a Ha%H. apply terminates_by_results; [apply HP.. |].
  intros c u [Hc _]%filter_In Hu.
  apply tame_result_terminates; eauto using result_anf, tame_reaches, result_reaches, tame_subterm.
Qed.

Variable weight : nat -> adp -> Q.
Let V (h : nat * nat) := count st (adps P) weight (fst h) (snd h).

Lemma call_has_ceiling t : is_variable t = false -> tame_arguments st (usable P) t ->
  (forall u, result_of st t u -> has_ceiling (fun h => V h u)) ->
  has_ceiling (fun h => of_result st (V h) (fst h) t).
Proof using HP Hends.
  intros Ht Htame%tame_arguments_terminate Hresults.
  destruct (ceiling_of_result st (state_wf st P HP) (strategy_innermost st P HP) V t) as [q Hq];
    auto.
  exists q. intros h. apply (Hq (h, fst h)).
Qed.

Lemma count_has_ceiling u : is_anf st u = true -> has_ceiling (fun h => V h u).
Proof using HP Hends.
  induction (Hends u) as [u _ IH]. intros Hanf.
  assert (H : has_ceiling (fun h => V (fst h, S (snd h)) u)).
  { unfold V. cbn [count fst snd]. apply ceiling_maximum. intros [i a] Ha%in_enumerate%nth_error_In.
    destruct (matcher (pattern a) u) as [s |] eqn:E; [| apply ceiling_const].
    apply matcher_sound in E as ->. apply ceiling_plus; [apply ceiling_const |].
    apply ceiling_sum. intros c Hc. apply ceiling_scale; [apply probability_nonneg, HP |].
    apply call_has_ceiling.
    - apply (instance_not_variable st a); [now apply HP | assumption].
    - now apply (calls_tame st P HP a).
    - intros v Hv. apply IH; [| eauto using result_anf]. exists a, s, c.
      repeat split; try assumption. apply in_or_app. now left. }
  destruct H as [q Hq]. exists q. intros h. eapply Qle_trans; [| apply (Hq h)].
  apply count_horizons; [now apply common_well_formed | simpl; auto..].
Qed.

Lemma total_has_ceiling t : (forall c, In c (calls_in st t) -> tame_arguments st (usable P) c) ->
  has_ceiling (fun h => total st (adps P) weight h t).
Proof using HP Hends.
  intros Htame.
  destruct (ceiling_sum (fun h => of_result st (V h) (fst h)) (calls_in st t)) as [q Hq].
  - intros c Hc. apply call_has_ceiling; eauto using start_call_not_variable.
    intros u Hu%result_anf. now apply count_has_ceiling.
  - exists q. intros [m n]. apply (Hq (m, n)).
Qed.
End Soundness.

Theorem certain_termination_cost st C P P' b : check_certain_termination st P = Ok (P', b) ->
  asks P = Cost -> bound_le b C = true -> certain_solved st P' -> cost_solved st C P.
Proof.
  unfold check_certain_termination. intros H _ Hle Hsolved Hinv. required H as _.
  injection H as <- <-.
  destruct C; try easy. intros t Ht. pose proof (cost_common _ _ _ Hinv) as HP.
  apply (total_has_ceiling st P HP (successors_end st P HP Hsolved)).
  intros c. now apply (start_tame _ _ _ Hinv).
Qed.
