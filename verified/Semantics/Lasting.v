(** The probability that a run lasts, free steps included, and steps that may retry. *)
From Surely Require Import Prelude.

Lemma map_dist_ext g h d : (forall t, g t = h t) -> map_dist g d = map_dist h d.
Proof. intros H. apply map_ext. intros [p t]. now rewrite H. Qed.

Lemma is_dist_unmap g d : is_dist (map_dist g d) -> is_dist d.
Proof.
  intros [Hpos Hsum]. split; [| now rewrite expect_map in Hsum].
  intros p t Ht. apply (Hpos p (g t)), in_map_dist. eauto.
Qed.

Lemma expect_swap d e F :
  expect d (fun x => expect e (F x)) == expect e (fun y => expect d (fun x => F x y)).
Proof.
  induction d as [|[p t] d IH]; [symmetry; apply sum_zero; intros; cbn; ring |].
  change (p * expect e (F t) + expect d (fun x => expect e (F x)) ==
          expect e (fun y => p * F t y + expect d (fun x => F x y))).
  now rewrite expect_plus, expect_scale, IH.
Qed.

Lemma expect_affine d a b F : is_dist d -> expect d (fun t => a + b * F t) == a + b * expect d F.
Proof. intros Hd. now rewrite expect_plus, expect_scale, expect_const. Qed.

(** One branch bounds the mean of what is nowhere negative. *)
Lemma branch_le_expect d F p u : is_dist d -> (forall q t, In (q, t) d -> 0 <= F t) ->
  In (p, u) d -> p * F u <= expect d F.
Proof.
  intros [Hpos _] HF. apply (le_sum (fun b => fst b * F (snd b)) d (p, u)).
  intros [q t] Ht. apply Qmult_le_0_compat; [apply Qlt_le_weak |]; eauto.
Qed.

Section Lasting.
Variable R : system.

(** The largest probability of at least [k] steps. *)
Fixpoint lasts (k : nat) (t : term) : Q :=
  match k with O => 1 | S k' => maximum (fun m => expect (snd m) (lasts k')) (moves R t) end.

Lemma lasts_nonneg k t : 0 <= lasts k t.
Proof using. destruct k; [easy | apply maximum_nonneg]. Qed.

Hypothesis Hwf : wf_system R.

Lemma lasts_move k t i d : move R t i d -> expect d (lasts k) <= lasts (S k) t.
Proof using Hwf. exact (le_best_move R Hwf _ t i d). Qed.

Lemma lasts_le_one k : forall t, lasts k t <= 1.
Proof using Hwf.
  induction k as [|k IH]; intros t; [easy |]. apply best_move_le; [easy |].
  intros i d Hm. apply expect_at_most; eauto using move_dist.
Qed.

Lemma lasts_antitone j : forall k t, (j <= k)%nat -> lasts k t <= lasts j t.
Proof using Hwf.
  induction j as [|j IH]; intros k t Hle; [apply lasts_le_one |]. destruct k as [|k]; [lia |].
  apply maximum_mono. intros [i d] Hm%moves_move.
  apply expect_le; [eauto using move_dist |]. intros. apply IH. lia.
Qed.

Lemma lasts_normal k t : is_normal R t = true -> lasts (S k) t <= 0.
Proof using. intros Ht. apply best_move_le; [easy |]. intros i d Hm%move_not_normal. congruence. Qed.

Lemma lasts_argument f ls rs k : forall t, lasts k t <= lasts k (Fun f (ls ++ t :: rs)).
Proof using Hwf.
  induction k as [|k IH]; intros t; [easy |]. apply best_move_le; [apply lasts_nonneg |].
  intros i d Hm. eapply Qle_trans; [| apply lasts_move with i, move_below, Hm].
  rewrite expect_map. apply expect_le; eauto using move_dist.
Qed.

Lemma lasts_subterm k u t : In u (subterms t) -> lasts k u <= lasts k t.
Proof using Hwf.
  induction t as [x | f ts IH] using term_induction; [intros [<- | []]; apply Qle_refl |].
  intros [-> | (t & Ht & Hu)]%in_subterms_fun; [apply Qle_refl |].
  apply (Qle_trans _ _ _ (IH t Ht Hu)). apply in_split in Ht as (ls & rs & ->). apply lasts_argument.
Qed.

Lemma chance_le_lasts n : forall k t, worst_chance R k n t <= lasts k t.
Proof using Hwf.
  induction n as [|n IH]; intros [|k] t; try apply Qle_refl; [apply lasts_nonneg |].
  apply maximum_mono. intros [i d] Hm%moves_move. apply expect_le; [eauto using move_dist |].
  intros p u _. eapply Qle_trans; [apply IH | apply lasts_antitone]. destruct (is_free _); lia.
Qed.

Lemma lasts_le_chance : (forall r, In r (rules R) -> is_free r = false) ->
  forall k t, lasts k t <= worst_chance R k k t.
Proof using Hwf.
  intros Hcounted k. induction k as [|k IH]; intros t; [easy |].
  apply maximum_mono. intros [i d] Hm%moves_move. cbn [fst snd].
  rewrite Hcounted by eauto using nth_error_In, move_rule. apply expect_le; eauto using move_dist.
Qed.

(** * Retries *)

(** A step from [t] whose outcomes are [u] and perhaps [t]. *)
Definition leads_to (t u : term) (d : dist) : Prop :=
  (exists p, In (p, u) d) /\ forall p v, In (p, v) d -> v = t \/ v = u.

Lemma leads_to_map g t u d : leads_to t u d -> leads_to (g t) (g u) (map_dist g d).
Proof using.
  intros [[p Hu] Hall]. split; [exists p; apply in_map_dist; eauto |].
  intros q v (w & [-> | ->]%Hall & ->)%in_map_dist; auto.
Qed.

(** A scheduler can repeat such a step until it is no retry. *)
Lemma lasts_past_retries k t i d u : move R t i d -> leads_to t u d -> lasts k u <= lasts (S k) t.
Proof using Hwf.
  intros Hm [[p Hu] Hall]. pose proof (move_dist R Hwf _ _ _ Hm) as Hd.
  pose proof (lasts_move k _ _ _ Hm) as Hmove. destruct (Qlt_le_dec (lasts k t) (lasts k u)).
  - assert (Hgap : p * (- lasts k t + 1 * lasts k u) <= - lasts k t + 1 * expect d (lasts k)).
    { rewrite <- (expect_affine d) by assumption.
      apply (branch_le_expect d (fun v => - lasts k t + 1 * lasts k v)); try assumption.
      intros p' v [-> | ->]%Hall; lra. }
    pose proof (proj1 Hd p u Hu). pose proof (lasts_antitone k (S k) t (Nat.le_succ_diag_r k)). nra.
  - eapply Qle_trans; [| exact Hmove]. apply expect_at_least; [assumption |].
    intros p' v [-> | ->]%Hall; lra.
Qed.

(** A bound on the expected number of tries that any branch takes. *)
Definition tries : Q := maximum (fun b => / fst b) (flat_map branches (rules R)).

Lemma tries_enough t i d p u : move R t i d -> In (p, u) d -> 1 <= p * tries.
Proof using Hwf.
  intros Hm. revert u. induction Hm as [i r s t Hr%nth_error_In _ _ | f ls t rs i d _ IH];
    intros u (b & Hb & _)%in_map_dist; [| eauto].
  pose proof (proj1 (branches_dist R Hwf r Hr) p b Hb) as Hp.
  rewrite <- (Qmult_inv_r p) by lra. apply Qmult_le_l; [assumption |].
  apply (le_maximum (fun b => / fst b) _ (p, b)), in_flat_map. eauto.
Qed.

(** [within k t] says that [t] has fewer than [k] steps that are no retries. *)
Lemma retries_cost (within : nat -> term -> Prop) : (forall t, ~ within O t) ->
  (forall k t i d, within (S k) t -> move R t i d ->
     (exists p u, In (p, u) d /\ within k u) /\ forall p u, In (p, u) d -> u = t \/ within k u) ->
  forall n k t, within k t -> worst_cost R unit_price n t <= tries * Q_of_nat k.
Proof using Hwf.
  intros Hzero Hstep. assert (Htries : 0 <= tries) by apply maximum_nonneg.
  assert (Hpos : forall k, 0 <= tries * Q_of_nat k)
    by auto using Qmult_le_0_compat, Q_of_nat_nonneg.
  induction n as [|n IH]; intros k t Ht; [apply Hpos |]. destruct k as [|k]; [now apply Hzero in Ht |].
  apply best_move_le; [apply Hpos |]. intros i d Hm. cbn [fst snd]. fold (worst_cost R).
  destruct (Hstep k t i d Ht Hm) as [(p & u & Hu & Hlower) Hall].
  pose proof (move_dist R Hwf _ _ _ Hm) as Hd. pose proof (Q_of_nat_S k) as Hsucc.
  set (W := worst_cost R unit_price n) in *. set (top := tries * Q_of_nat (S k)).
  assert (Htop : top == tries * Q_of_nat k + tries) by (unfold top; rewrite Hsucc; ring).
  assert (Hgap : p * (top + -1 * W u) <= top + -1 * expect d W).
  { rewrite <- (expect_affine d) by assumption.
    apply (branch_le_expect d (fun v => top + -1 * W v)); try assumption.
    intros q v [-> | Hv%IH]%Hall; [apply IH in Ht; fold top in Ht |]; lra. }
  assert (p * tries <= p * (top + -1 * W u))
    by (apply Qmult_le_l; [apply (proj1 Hd p u Hu) | apply IH in Hlower; lra]).
  pose proof (tries_enough _ _ _ _ _ Hm Hu). unfold unit_price. destruct (is_free _); lra.
Qed.
End Lasting.

(** * Systems with the same left sides *)

Lemma same_normal_forms R R' : (forall t, redex R t <-> redex R' t) ->
  forall t, is_anf R t = is_anf R' t.
Proof.
  intros Hsame t. apply eq_true_iff_eq. rewrite !is_anf_iff, !Forall_forall.
  unfold normal_form. now setoid_rewrite Hsame.
Qed.
