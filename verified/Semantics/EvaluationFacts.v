(** Lemma 2 of docs/semantics.md, and facts on results and tame terms.

    [of_outcome] and [of_result] are instances of [value_at], so its lemmas apply to both. *)
From Coq Require Import Qminmax.
From Surely Require Import Prelude Semantics.Evaluation.

(** The product of [phi i t] over the terms [t] of a list, where [i] is the position. *)
Fixpoint product_over (phi : nat -> term -> Q) (ts : list term) : Q :=
  match ts with [] => 1 | t :: ts' => phi O t * product_over (fun i => phi (S i)) ts' end.

Lemma maximum_scale {A} c (f : A -> Q) l :
  0 <= c -> maximum (fun a => c * f a) l == c * maximum f l.
Proof.
  intros Hc. induction l as [|a l IH]; simpl; [ring |]. rewrite IH.
  destruct (Q.max_spec (f a) (maximum f l)) as [[H ->] | [H ->]];
    [apply Q.max_r | apply Q.max_l]; nra.
Qed.

Section Values.
Variables (R : system) (stops : term -> bool).
Hypothesis Hwf : wf_system R.
Notation value := (value_at R stops).

Lemma value_at_stop phi n t : stops t = true -> value phi n t = phi t.
Proof using. intros H. destruct n; simpl; now rewrite H. Qed.

Lemma value_at_nonneg phi n t : (forall u, 0 <= phi u) -> 0 <= value phi n t.
Proof using.
  intros H. destruct n; simpl; destruct (stops t); auto using Qle_refl, maximum_nonneg.
Qed.

(** Part 2. *)
Lemma value_at_move phi n t i d : stops t = false -> move R t i d ->
  expect d (value phi n) <= value phi (S n) t.
Proof using Hwf.
  intros H Hm. cbn [value_at]. rewrite H. exact (le_best_move R Hwf _ t i d Hm).
Qed.

(** To bound a value from above, bound it where it stops and after each move. *)
Lemma value_at_cases phi n t q :
  (stops t = true -> phi t <= q) -> (stops t = false -> 0 <= q) ->
  (forall n' i d, n = S n' -> stops t = false -> move R t i d -> expect d (value phi n') <= q) ->
  value phi n t <= q.
Proof using.
  intros Hstop Hq Hmove. destruct n; cbn [value_at]; destruct (stops t); auto.
  apply best_move_le; eauto.
Qed.

Lemma value_at_running phi n t : stops t = false -> 0 <= value phi n t.
Proof using. intros H. destruct n; simpl; rewrite H; auto using Qle_refl, maximum_nonneg. Qed.

(** A potential that no move increases bounds the value. *)
Lemma value_at_potential (domain : term -> Prop) phi (Phi : term -> Q) :
  (forall t, domain t -> 0 <= Phi t) ->
  (forall t, domain t -> stops t = true -> phi t <= Phi t) ->
  (forall t i d, domain t -> stops t = false -> move R t i d ->
     (forall p u, In (p, u) d -> domain u) /\ expect d Phi <= Phi t) ->
  forall n t, domain t -> value phi n t <= Phi t.
Proof using Hwf.
  intros Hpos Hstop Hmove n. induction n as [|n IH]; intros t Ht; apply value_at_cases; auto;
    [easy |].
  intros n' i d [= <-] Hruns Hm. destruct (Hmove t i d Ht Hruns Hm) as [Hdomain Hle].
  eapply Qle_trans; [| exact Hle]. apply expect_le; eauto using move_dist.
Qed.

(** Part 1: only the terms count at which a run can stop. *)
Lemma value_at_le_within (domain : term -> Prop) phi psi :
  (forall t, domain t -> stops t = true -> phi t <= psi t) ->
  (forall t i d p u, domain t -> stops t = false -> move R t i d -> In (p, u) d -> domain u) ->
  forall n t, domain t -> value phi n t <= value psi n t.
Proof using Hwf.
  intros Hstop Hmove n. induction n as [|n IH]; intros t Ht; cbn [value_at];
    destruct (stops t) eqn:E; auto using Qle_refl.
  apply maximum_mono. intros [i d] Hm%moves_move. apply expect_le; eauto using move_dist.
Qed.

Lemma value_at_le_on phi psi n t :
  (forall u, reaches R t u -> stops u = true -> phi u <= psi u) -> value phi n t <= value psi n t.
Proof using Hwf.
  intros H. apply (value_at_le_within (reaches R t)); [assumption | | constructor].
  eauto using reaches_trans, reaches_move.
Qed.

Lemma value_at_le phi psi n t : (forall u, phi u <= psi u) -> value phi n t <= value psi n t.
Proof using Hwf. auto using value_at_le_on. Qed.

Lemma value_at_ext phi psi n t : (forall u, phi u == psi u) -> value phi n t == value psi n t.
Proof using Hwf.
  intros H. apply Qle_antisym; apply value_at_le; intros u; rewrite H; apply Qle_refl.
Qed.

Lemma value_at_horizon phi m n t : (forall u, 0 <= phi u) -> (m <= n)%nat ->
  value phi m t <= value phi n t.
Proof using Hwf.
  intros Hpos. revert n t. induction m as [|m IH]; intros n t Hle;
    (apply value_at_cases; [intros H; rewrite value_at_stop by assumption; lra
                           | auto using value_at_nonneg |]); [easy |].
  intros m' i d [= <-] Hruns Hm. destruct n as [|n]; [lia |].
  eapply Qle_trans; [| eapply value_at_move; eassumption].
  apply expect_le; [eauto using move_dist |]. intros. apply IH. lia.
Qed.

Lemma value_at_const c n t : 0 <= c -> value (fun _ => c) n t <= c.
Proof using Hwf.
  intros Hc. apply (value_at_potential (fun _ => True) _ (fun _ => c)); auto using Qle_refl.
  intros u i d _ _ Hm. split; [easy |]. rewrite expect_const; eauto using move_dist, Qle_refl.
Qed.

Lemma value_at_plus phi psi n t :
  value (fun u => phi u + psi u) n t <= value phi n t + value psi n t.
Proof using Hwf.
  revert t. induction n as [|n IH]; intros t; [simpl; destruct (stops t); lra |].
  apply value_at_cases.
  - intros H. rewrite !value_at_stop by assumption. lra.
  - intros H. pose proof (value_at_running phi (S n) t H).
    pose proof (value_at_running psi (S n) t H). lra.
  - intros n' i d [= <-] Hruns Hm.
    eapply Qle_trans; [| apply Qplus_le_compat; eapply value_at_move; eassumption].
    rewrite <- expect_plus. apply expect_le; eauto using move_dist.
Qed.

Lemma value_at_scale c phi n t : 0 <= c -> value (fun u => c * phi u) n t == c * value phi n t.
Proof using Hwf.
  intros Hc. revert t. induction n as [|n IH]; intros t; cbn [value_at]; destruct (stops t);
    try ring.
  rewrite <- (maximum_scale c) by assumption.
  apply Qle_antisym; apply maximum_mono; intros [i d] _; rewrite <- expect_scale;
    rewrite (expect_ext _ _ _ (fun _ u _ => IH u)); apply Qle_refl.
Qed.

Lemma value_at_sum {A} (phi : A -> term -> Q) l n t :
  value (fun u => sum (fun a => phi a u) l) n t <= sum (fun a => value (phi a) n t) l.
Proof using Hwf.
  induction l as [|a l IH]; simpl; [apply value_at_const; lra |].
  eapply Qle_trans; [apply value_at_plus | now apply Qplus_le_r].
Qed.
End Values.

(** * Results and tame terms *)
Section Results.
Variable st : state.

Lemma reaches_normal t u : is_normal st t = true -> reaches st t u -> u = t.
Proof using.
  intros H Hu. destruct Hu as [| t v u (i & d & p & Hm%move_not_normal & _) _]; congruence.
Qed.

Lemma call_not_variable t : is_call st t = true -> is_variable t = false.
Proof using. now destruct t. Qed.

Lemma is_call_subst s t : is_call st t = true -> is_call st (subst s t) = true.
Proof using. now destruct t. Qed.

Lemma result_anf t u : result_of st t u -> is_anf st u = true.
Proof using.
  intros (f & ts & vs & -> & -> & H). unfold is_anf. simpl.
  induction H as [| t v ts vs [_ Hv] _ IH]; simpl; [| rewrite Hv]; easy.
Qed.

Lemma result_reaches t u : result_of st t u -> reaches st t u.
Proof using.
  intros (f & ts & vs & -> & -> & H). change (reaches st (Fun f ([] ++ ts)) (Fun f ([] ++ vs))).
  generalize (@nil term). induction H as [| t v ts vs [Hv _] _ IH]; intros ls; [constructor |].
  eapply reaches_trans; [apply reaches_below, Hv |].
  specialize (IH (ls ++ [v])). now rewrite <- !app_assoc in IH.
Qed.

Lemma result_refl t : is_variable t = false -> is_anf st t = true -> result_of st t t.
Proof using.
  destruct t as [| f ts]; [easy |]. intros _ H. exists f, ts, ts. repeat split.
  unfold is_anf in H. simpl in H. induction ts as [|t ts IH]; [constructor |].
  apply andb_true_iff in H as [Ht Hts]. auto using reaches_refl.
Qed.

Lemma result_of_anf t u : is_anf st t = true -> result_of st t u -> u = t.
Proof using.
  intros Hanf (f & ts & vs & -> & -> & H). f_equal. unfold is_anf in Hanf. simpl in Hanf.
  induction H as [| t v ts vs [Hv _] _ IH]; [reflexivity |].
  apply andb_true_iff in Hanf as [Ht Hts]. f_equal; auto using reaches_normal.
Qed.

Lemma result_before f ls t t' rs u : reaches st t t' ->
  result_of st (Fun f (ls ++ t' :: rs)) u -> result_of st (Fun f (ls ++ t :: rs)) u.
Proof using.
  intros Ht (g & ts & vs & [= <- <-] & -> & H). exists f, (ls ++ t :: rs), vs. repeat split.
  apply Forall2_app_inv_l in H as (before & after & Hls & H & ->).
  inversion H as [| ? v ? ? [Hv Hnormal] Hrs]; subst.
  apply Forall2_app; eauto using reaches_trans.
Qed.

Lemma tame_reaches usable t u : tame st usable t -> reaches st t u -> tame st usable u.
Proof using. intros H Hu v i d Hv. eauto using reaches_trans. Qed.

Lemma tame_subterm usable t u : tame st usable t -> In u (subterms t) -> tame st usable u.
Proof using.
  induction t as [x | f ts IH] using term_induction; [now intros H [<- | []] |].
  intros H [-> | (t & Ht & Hu)]%in_subterms_fun; [assumption |]. apply (IH t Ht); [| assumption].
  apply in_split in Ht as (ls & rs & ->). intros v i d Hv Hm.
  eapply H; [apply reaches_below, Hv | apply move_below, Hm].
Qed.

Lemma tame_tame_arguments usable t : tame st usable t -> tame_arguments st usable t.
Proof using.
  intros H u Hu. destruct t as [| f ts]; [easy |].
  eauto using tame_subterm, subterms_argument, subterms_self.
Qed.

Lemma normal_tame usable t : is_normal st t = true -> tame st usable t.
Proof using. intros H u i d ->%(reaches_normal _ _ H) Hm%move_not_normal. congruence. Qed.

Lemma all_tame t : tame st (seq 0 (length (rules st))) t.
Proof using.
  intros u i d _ Hm%move_rule. apply in_seq. split; [lia |]. apply nth_error_Some. congruence.
Qed.

Lemma result_of_normal t u : is_normal st t = true -> result_of st t u -> is_normal st u = true.
Proof using. intros Ht Hu. now rewrite (result_of_anf t u (normal_anf st t Ht) Hu). Qed.

Lemma redex_has_callable_root t : wf_state st -> is_redex st t = true -> is_call st t = true.
Proof using. intros Hwf (r & s & Hr & ->)%is_redex_iff. now apply is_call_subst, Hwf. Qed.

Lemma basic_arguments_hold_no_call t a u : is_basic st t = true -> In a (arguments t) ->
  In u (subterms a) -> is_call st u = false.
Proof using.
  intros [_ H%negb_true_iff]%andb_true_iff Ha Hu. rewrite <- not_true_iff_false in *.
  intros Hcall. apply H, existsb_exists. exists a. split; [| apply existsb_exists]; eauto.
Qed.

Lemma basic_in_anf t : wf_state st -> is_basic st t = true -> is_anf st t = true.
Proof using.
  intros Hwf Ht. apply forallb_forall. intros a Ha. apply is_normal_iff.
  intros u Hu H%is_redex_iff%(redex_has_callable_root _ Hwf).
  now rewrite (basic_arguments_hold_no_call t a u) in H.
Qed.

Lemma calls_in_basic_term t : is_basic st t = true -> calls_in st t = [t].
Proof using.
  intros Ht. pose proof (proj1 (andb_prop _ _ Ht)) as Hcall. destruct t as [| f ts]; [easy |].
  unfold calls_in. cbn [subterms filter]. rewrite Hcall. f_equal. apply incl_l_nil.
  intros u [(a & Ha & Hu)%in_flat_map H]%filter_In.
  now rewrite (basic_arguments_hold_no_call _ a u Ht) in H.
Qed.

Lemma start_term_is_basic t : starts_anywhere st = false -> start st t -> is_basic st t = true.
Proof using.
  intros H [_ Ht]. unfold is_start in Ht. rewrite H in Ht. now apply andb_prop in Ht.
Qed.

Hypothesis Hwf : wf_system st.
Hypothesis Hinnermost : is_innermost st = true.

(** Part 1: [of_result] reads its function at the results only. *)
Lemma of_result_le_on V W n t : is_variable t = false ->
  (forall u, result_of st t u -> V u <= W u) -> of_result st V n t <= of_result st W n t.
Proof using Hwf Hinnermost.
  intros Ht H. apply (value_at_le_within st _ Hwf
    (fun t => is_variable t = false /\ forall u, result_of st t u -> V u <= W u)); [| | easy].
  - intros u [Hu Hle] Hanf. auto using result_refl.
  - intros u i d p v [_ Hle] Hanf Hm Hv.
    apply move_in_argument in Hm as (f & ls & a & rs & d' & -> & Hm & ->); try assumption.
    apply in_map_dist in Hv as (a' & Ha' & ->). eauto using result_before, reaches_move.
Qed.

Lemma of_result_at_most V c n t : is_variable t = false -> 0 <= c ->
  (forall u, result_of st t u -> V u <= c) -> of_result st V n t <= c.
Proof using Hwf Hinnermost.
  intros Ht Hc H. eapply Qle_trans; [apply (of_result_le_on V (fun _ => c)); assumption |].
  now apply value_at_const.
Qed.
End Results.

Section Products.
Variable R : system.
Hypothesis Hwf : wf_system R.

(** Part 3. *)
Lemma outcome_through_result phi n t : (forall u, 0 <= phi u) ->
  of_outcome R phi n t <= of_result R (of_outcome R phi n) n t.
Proof using Hwf.
  intros Hpos.
  assert (Hout : forall m u, 0 <= of_outcome R phi m u) by (intros; now apply value_at_nonneg).
  enough (H : forall m, (m <= n)%nat -> forall t,
    of_outcome R phi m t <= of_result R (of_outcome R phi n) m t) by auto.
  clear t. induction m as [|m IH]; intros Hle t; (destruct (is_anf R t) eqn:Hanf;
    [unfold of_result; rewrite (value_at_stop _ (is_anf R)) by assumption;
     now apply value_at_horizon |]);
    unfold of_outcome at 1, of_result; cbn [value_at];
    rewrite is_normal_eq, Hanf, andb_false_r; [lra |].
  apply maximum_mono. intros [i d] Hm%moves_move. apply expect_le; [eauto using move_dist |].
  intros. apply IH. lia.
Qed.

Hypothesis Hinnermost : is_innermost R = true.

Lemma product_over_le ts : forall phi psi, (forall i t, In t ts -> 0 <= phi i t <= psi i t) ->
  0 <= product_over phi ts <= product_over psi ts.
Proof using.
  induction ts as [|t ts IH]; intros phi psi H; simpl; [lra |].
  specialize (IH (fun i => phi (S i)) (fun i => psi (S i)) (fun i u Hu => H _ u (or_intror Hu))).
  specialize (H O t (or_introl eq_refl)). nra.
Qed.

(** A move changes one factor. *)
Lemma product_over_move a rs d ls : forall phi psi, (forall i t, 0 <= phi i t <= psi i t) ->
  (forall i, expect d (phi i) <= psi i a) ->
  expect d (fun v => product_over phi (ls ++ v :: rs)) <= product_over psi (ls ++ a :: rs).
Proof using.
  induction ls as [|b ls IH]; intros phi psi Hle Hmove; simpl.
  - pose proof (product_over_le rs (fun i => phi (S i)) (fun i => psi (S i))
      (fun i t _ => Hle _ t)).
    rewrite (expect_ext d _ (fun v => product_over (fun i => phi (S i)) rs * phi O v))
      by (intros; ring).
    rewrite expect_scale. specialize (Hmove O). specialize (Hle O a). nra.
  - specialize (IH (fun i => phi (S i)) (fun i => psi (S i)) (fun i => Hle _) (fun i => Hmove _)).
    pose proof (product_over_le (ls ++ a :: rs) (fun i => phi (S i)) (fun i => psi (S i))
      (fun i t _ => Hle _ t)).
    rewrite expect_scale. specialize (Hle O b). nra.
Qed.

(** Part 4. *)
Lemma of_result_product phi n f ts : (forall i u, 0 <= phi i u) ->
  of_result R (fun u => product_over phi (arguments u)) n (Fun f ts) <=
  product_over (fun i => of_outcome R (phi i) n) ts.
Proof using Hwf Hinnermost.
  intros Hpos.
  assert (Hout : forall i m u, 0 <= of_outcome R (phi i) m u)
    by (intros; now apply value_at_nonneg).
  assert (Hstop : forall m us, is_anf R (Fun f us) = true ->
    product_over phi us <= product_over (fun i => of_outcome R (phi i) m) us).
  { intros m us Hanf. apply product_over_le. intros i u Hu. unfold of_outcome.
    rewrite value_at_stop; [auto using Qle_refl | exact (proj1 (forallb_forall _ _) Hanf u Hu)]. }
  assert (Hnonneg : forall m us, 0 <= product_over (fun i => of_outcome R (phi i) m) us).
  { intros m us. eapply product_over_le. split; [apply Hout | apply Qle_refl]. }
  revert ts. induction n as [|n IH]; intros ts; apply value_at_cases; auto; [easy |].
  intros n' i d [= <-] Hanf Hm.
  apply move_in_argument in Hm as (g & ls & a & rs & d' & [= <- ->] & Hm & ->); try assumption.
  rewrite expect_map.
  eapply Qle_trans; [apply expect_le; [eauto using move_dist | intros; apply IH] |].
  apply product_over_move.
  - intros j t. split; [apply Hout | apply value_at_horizon; auto].
  - intros j. apply value_at_move with i; eauto using move_not_normal.
Qed.
End Products.
