(** [eager-data]: what it costs to evaluate data with guests, where no data rule copies. *)
From Surely Require Import Prelude Semantics.Lasting Semantics.Eager Semantics.Duration.
From Surely Require Import Rules.CoinRemoval Rewriting.Slots.
From Surely Require Import Rules.EagerData.Check Rules.EagerData.Program Rules.EagerData.Values.
From Surely Require Import Rules.EagerData.Redexes Rules.EagerData.Sparing.

Lemma sum_incl {A} (F : A -> Q) l : (forall a, 0 <= F a) -> NoDup l ->
  forall l', incl l l' -> sum F l <= sum F l'.
Proof.
  intros Hpos. induction 1 as [| a l Ha _ IH]; intros l' Hincl; [now apply sum_nonneg |].
  destruct (in_split a l' (Hincl a (in_eq _ _))) as (ls & rs & ->). rewrite sum_middle. cbn [sum].
  enough (sum F l <= sum F (ls ++ rs)) by lra. apply IH. intros b Hb.
  destruct (in_elt_inv _ _ _ _ (Hincl b (in_cons _ _ _ Hb))) as [-> |]; easy.
Qed.

Lemma Q_of_nat_sum {A} (F : A -> nat) l :
  Q_of_nat (list_sum (map F l)) == sum (fun a => Q_of_nat (F a)) l.
Proof. induction l as [|a l IH]; [easy |]. simpl. now rewrite Q_of_nat_add, IH. Qed.

Section Work.
Variables (st : state) (control : nat -> bool).
Notation value := (value st control).
Notation prepared := (prepared st control).
Notation datum := (datum st control).
Notation cost_within := (worst_cost st unit_price).

(** The data steps from the prepared form of a data call. *)
Definition own_steps (t : term) : Q :=
  if is_call st t && negb (is_control control t)
  then Q_of_nat (fst (evaluation st control (prepared t))) else 0.

(** The data steps in an instance of [e], but for those in what the variables stand for. *)
Fixpoint new_steps (s : nat -> term) (e : term) : Q :=
  match e with Var _ => 0 | Fun _ es => sum (new_steps s) es + own_steps (subst s e) end.

(** Pays for each data step with its retries, and for [n] steps in each guest. *)
Fixpoint work (n : nat) (t : term) : Q :=
  match t with
  | Var _ => 0
  | Fun f ts => if control f then cost_within n t else sum (work n) ts + tries st * own_steps t
  end.

(** The work in an instance of [e], from that in what the variables stand for. *)
Definition load (s : nat -> term) (loads : nat -> Q) (e : term) : Q :=
  tries st * new_steps s e + sum loads (variables e).

(** On the variables of [e], [s'] has the values of [s]. *)
Definition evaluates (s s' : nat -> term) (e : term) : Prop :=
  forall x, In x (variables e) -> hosted st control (s x) /\ s' x = value (s x).

Lemma evaluates_part s s' u e : In u (subterms e) -> evaluates s s' e -> evaluates s s' u.
Proof using. intros Hu Hs x Hx. exact (Hs x (variables_subterm _ _ Hu x Hx)). Qed.

Lemma tries_nonneg : 0 <= tries st.
Proof using. apply maximum_nonneg. Qed.

Lemma own_steps_nonneg t : 0 <= own_steps t.
Proof using. unfold own_steps. destruct (_ && _); [apply Q_of_nat_nonneg | easy]. Qed.

Lemma own_steps_constructor f ts : is_callable st f = false -> own_steps (Fun f ts) = 0.
Proof using. unfold own_steps, is_callable. cbn [is_call]. now intros ->. Qed.

Lemma own_steps_control f ts : control f = true -> own_steps (Fun f ts) = 0.
Proof using. unfold own_steps. cbn [is_control]. intros ->. now rewrite andb_false_r. Qed.

Lemma own_steps_prepared f ts us : prepared (Fun f ts) = prepared (Fun f us) ->
  own_steps (Fun f ts) = own_steps (Fun f us).
Proof using. unfold own_steps. now intros ->. Qed.

Lemma new_steps_nonneg s e : 0 <= new_steps s e.
Proof using.
  induction e as [x | f es IH] using term_induction; [easy |]. cbn [new_steps].
  pose proof (sum_nonneg _ _ IH). pose proof (own_steps_nonneg (subst s (Fun f es))). lra.
Qed.

Lemma work_nonneg n t : 0 <= work n t.
Proof using.
  induction t as [x | f ts IH] using term_induction; [easy |]. cbn [work].
  destruct (control f); [apply worst_cost_nonneg |]. pose proof (sum_nonneg _ _ IH).
  pose proof (Qmult_le_0_compat _ _ tries_nonneg (own_steps_nonneg (Fun f ts))). lra.
Qed.

Lemma work_guest n t : is_control control t = true -> work n t = cost_within n t.
Proof using. destruct t; [easy |]. cbn [is_control work]. now intros ->. Qed.

Lemma load_node s loads f es :
  load s loads (Fun f es) == sum (load s loads) es + tries st * own_steps (subst s (Fun f es)).
Proof using.
  unfold load. cbn [new_steps variables]. rewrite sum_plus, sum_scale, sum_flat_map. ring.
Qed.

Hypothesis H : setting st control.
Let Hst := program_wf _ _ H.
Let Hwf := wf_rules _ Hst.

Lemma work_mono n t : work n t <= work (S n) t.
Proof using H.
  induction t as [x | f ts IH] using term_induction; [easy |]. cbn [work].
  destruct (control f); [apply worst_cost_mono; auto | now apply Qplus_le_l, sum_le].
Qed.

Lemma prepared_evaluated s s' f es : evaluates s s' (Fun f es) ->
  prepared (subst s' (Fun f es)) = prepared (subst s (Fun f es)).
Proof using H.
  intros Hs. rewrite <- (prepared_valued st control H s) by (intros x Hx; now apply Hs).
  f_equal. apply subst_agree, Hs.
Qed.

Lemma work_instance n s s' e : datum e -> evaluates s s' e ->
  work n (subst s e) == load s' (fun x => work n (s x)) e.
Proof using H.
  induction e as [x | f es IH] using term_induction; intros He Hs; [unfold load; simpl; ring |].
  rewrite load_node. cbn [subst work]. rewrite (data_root _ _ (proj2 He) : control f = false).
  rewrite sum_map, (own_steps_prepared f (map (subst s') es) (map (subst s) es))
    by now apply (prepared_evaluated s s').
  apply Qplus_inj_r, sum_ext. intros e Hin.
  apply IH; eauto using datum_part, evaluates_part, argument_subterm.
Qed.

(** On the variables of [e], [s] is data in normal form. *)
Definition settles (s : nat -> term) (e : term) : Prop :=
  forall x, In x (variables e) -> datum (s x) /\ is_normal st (s x) = true.

Lemma settles_part s u e : In u (subterms e) -> settles s e -> settles s u.
Proof using. intros Hu Hs x Hx. exact (Hs x (variables_subterm _ _ Hu x Hx)). Qed.

Lemma datum_settled s e : datum e -> settles s e -> datum (subst s e).
Proof using.
  intros [He Hdata] Hs. split; [apply wf_instance | apply data_instance]; try assumption; apply Hs.
Qed.

Lemma prepared_anf t : wf_term st t -> is_anf st (prepared t) = true.
Proof using H.
  destruct t as [| f ts]; [easy |]. intros [_ Hall]%wf_fun. apply forallb_forall.
  intros v (t & <- & Ht)%in_map_iff. now apply (value_is_normal st control H), Hall.
Qed.

Lemma evaluation_constructor f ts : datum (Fun f ts) -> is_callable st f = false ->
  evaluation st control (prepared (Fun f ts)) = (O, prepared (Fun f ts)).
Proof using H.
  intros [Ht Hroot%data_root] Hf. apply (evaluation_normal st control H).
  - now apply prepared_datum.
  - rewrite is_normal_eq, prepared_anf, andb_true_r by assumption.
    apply negb_true_iff, not_true_iff_false. intros Hcall%is_redex_iff%(redex_is_call st _ Hst).
    exact (eq_true_false_abs _ Hcall Hf).
Qed.

Lemma steps_instance s e : datum e -> settles s e ->
  Q_of_nat (steps st control (subst s e)) == new_steps s e.
Proof using H.
  induction e as [x | f es IH] using term_induction; intros He Hs.
  { destruct (Hs x (in_eq _ _)) as [Hx Hnormal]. cbn [subst].
    now destruct (value_of_normal st control H _ Hx Hnormal) as [_ ->]. }
  pose proof (data_root _ _ (proj2 He) : control f = false) as Hroot.
  pose proof (datum_settled s _ He Hs) as Hdatum. cbn [subst steps new_steps] in *.
  rewrite Hroot, Q_of_nat_add, map_map, Q_of_nat_sum. apply Qplus_comp.
  - apply sum_ext. intros e Hin. apply IH; eauto using datum_part, settles_part, argument_subterm.
  - unfold own_steps. cbn [is_call is_control]. rewrite Hroot, andb_true_r.
    destruct (mem f _) eqn:Hf; [reflexivity | now rewrite evaluation_constructor].
Qed.

Hypothesis Hsparing : sparing st control.

Lemma work_result n r s b : In r (rules st) -> is_control control (lhs r) = false ->
  In b (results r) -> hosted st control (subst s (lhs r)) ->
  work n (subst s b) + tries st <= work n (subst s (lhs r)).
Proof using H Hsparing.
  intros Hr Hroot Hresult Hhosts%hosted_hosts. set (s' := valued st control s).
  destruct (prepared_redex st control H r s Hr Hhosts) as (Hparts & Hs & _ & Eprepared).
  destruct (data_redex st control H r s b Hr Hroot Hresult Hhosts) as (Hdatum & Hstep & _).
  destruct (proj1 (in_results _ _) Hresult) as [[p Hb] Hother].
  pose proof (branch_variables st Hwf r p b Hr Hb) as Hincl.
  assert (Hl : datum (lhs r)) by (split; [apply (Hwf r Hr) | eapply data_pattern, Hdatum]).
  assert (Hdata : datum b).
  { split; [apply (branch_layered st control H r p b Hr Hb) |].
    now destruct (data_branch st control H r p b Hr Hroot Hb) as [| []]. }
  assert (Hsettles : settles s' b) by (intros x Hx%Hincl; now apply value_is_normal, Hs).
  rewrite !(work_instance n s s') by (assumption || split; auto). unfold load.
  pose proof (sum_incl (fun x => work n (s x)) _ (fun x => work_nonneg n _)
    (linear_results _ _ Hsparing r b Hr Hroot Hresult) _ Hincl) as Hfewer.
  enough (new_steps s' b + 1 <= new_steps s' (lhs r)) by (pose proof tries_nonneg; nra).
  rewrite <- (steps_instance s' b), <- Q_of_nat_S by assumption.
  apply (datum_settled s' b Hdata) in Hsettles.
  apply Qle_trans with (own_steps (subst s' (lhs r))).
  - pose proof (lhs_is_call st Hst r Hr) as Hcall. pose proof (wf_on_pattern _ _ _ (proj1 Hhosts)).
    destruct (lhs r) as [| f ps]; [easy |]. unfold own_steps, s'.
    rewrite prepared_valued, Eprepared by assumption. cbn [subst is_call is_control] in *.
    rewrite Hcall, Hroot. apply Q_of_nat_le.
    apply (proj2 (evaluation_longest st control H _ Hdatum) (S _, value (subst s' b))). split.
    + eapply run_cons; [exact Hstep | now apply run_to_value].
    + apply value_is_normal, Hsettles. assumption.
  - destruct (lhs_shape st control H r Hr) as (f & ps & ->). cbn [new_steps].
    pose proof (sum_nonneg (new_steps s') ps (fun e _ => new_steps_nonneg s' e)). lra.
Qed.

Lemma work_move_guest n t i d : move st t i d -> hosted st control t ->
  is_control control t = true -> unit_price (rule_at st i) + expect d (work n) <= work (S n) t.
Proof using H.
  intros Hm Ht Hroot. rewrite work_guest by assumption.
  rewrite (expect_ext d _ (cost_within n)); [now apply worst_cost_move |].
  intros p u Hu. rewrite work_guest; [reflexivity |].
  destruct Hm as [i r s t Hr%nth_error_In -> _ |]; apply in_map_dist in Hu as (b & Hb & ->);
    [| easy].
  destruct Ht as [_ [Hall | Hdata%data_root]]; [| congruence].
  rewrite (control_instance st control H) in Hroot by assumption.
  apply (stays_control _ _ H Hall r p b Hr Hroot) in Hb. now destruct b.
Qed.

Lemma work_move_data n i r s : nth_error (rules st) i = Some r ->
  is_control control (lhs r) = false -> hosted st control (subst s (lhs r)) ->
  1 + expect (branches r) (fun b => work n (subst s b)) <= work n (subst s (lhs r)).
Proof using H Hsparing.
  intros Hi Hroot Ht. pose proof (nth_error_In _ _ Hi) as Hr.
  pose proof (branches_dist st Hwf r Hr) as Hd. pose proof tries_nonneg as Hpos.
  pose proof (fun b Hb => work_result n r s b Hr Hroot Hb Ht) as Hlower.
  destruct (single_result _ _ H r Hr Hroot) as (b & E & _).
  assert (Hresult : In b (results r)) by (rewrite E; now left).
  destruct (proj1 (in_results _ _) Hresult) as [[p Hb] _]. apply Hlower in Hresult.
  assert (Htries : 1 <= p * tries st).
  { eapply (tries_enough st Hwf); [apply (full_move st i r s (program_full _ _ H) Hi) |].
    apply in_map_dist. eauto. }
  set (top := work n (subst s (lhs r))) in *.
  pose proof (branch_le_expect _ (fun b => top + -1 * work n (subst s b)) p b Hd) as Hgap.
  rewrite expect_affine in Hgap by assumption. pose proof (proj1 Hd p b Hb) as Hp.
  lapply Hgap; [intros Hgap'%(fun G => G Hb); clear - Hgap' Hp Htries Hresult; nra |].
  intros q v [-> | Hv%Hlower]%retry_or_result; [fold top |]; lra.
Qed.

Lemma work_move n t i d : move st t i d -> hosted st control t ->
  unit_price (rule_at st i) + expect d (work n) <= work (S n) t.
Proof using H Hsparing.
  induction 1 as [i r s t Hi E Hanf | f ls t rs i d Hm IH]; intros Ht.
  - destruct (is_control control t) eqn:Hroot; [apply work_move_guest; auto using move_root |].
    subst t. rewrite (control_instance st control H) in Hroot by eauto using nth_error_In.
    pose proof (work_move_data n i r s Hi Hroot Ht). pose proof (work_mono n (subst s (lhs r))).
    rewrite expect_map. unfold unit_price. destruct (is_free _); lra.
  - destruct (control f) eqn:Hroot; [apply work_move_guest; auto using move_below |].
    pose proof (move_dist st Hwf _ _ _ Hm) as Hd. rewrite expect_map. cbn [work]. rewrite Hroot.
    rewrite expect_plus, Qplus_assoc. apply Qplus_le_compat.
    + apply sum_after_step; eauto using work_mono, hosted_part, argument_subterm, in_elt.
    + apply expect_at_most; [assumption |]. intros p u Hu.
      erewrite own_steps_prepared; [apply Qle_refl |].
      apply (hosts_rewrites st control H); [now exists i, d, p | now apply hosted_hosts].
Qed.

Theorem work_bounds_cost n : forall t, hosted st control t -> cost_within n t <= work n t.
Proof using H Hsparing.
  induction n as [|n IH]; intros t Ht; [apply work_nonneg |].
  apply best_move_le; [apply work_nonneg |]. intros i d Hm.
  eapply Qle_trans; [| exact (work_move n t i d Hm Ht)].
  apply Qplus_le_r, expect_le; [eauto using move_dist |]. intros p u Hu.
  apply IH, (hosted_rewrites st control H t); [now exists i, d, p | assumption].
Qed.
End Work.
