(** Bounds on the probability of each outcome of the arguments bound that of each result. *)
From Coq Require Import Qminmax Classical_Prop.
From Surely Require Import Prelude Semantics.Evaluation Semantics.EvaluationFacts.
From Surely Require Import Rules.CostBound.TermMap Rules.CostBound.Table.

(** The function that is 1 at [v]. *)
Definition only (v u : term) : Q := indicator (term_eqb u v).

Lemma only_nonneg v u : 0 <= only v u.
Proof. apply indicator_range. Qed.

Lemma only_cases v u : u = v /\ only v u = 1 \/ u <> v /\ only v u = 0.
Proof. unfold only. rewrite <- (term_eqb_eq u v). destruct (term_eqb u v); auto. Qed.

Section Pointwise.
Variables (R : system) (stops : term -> bool).
Hypothesis Hwf : wf_system R.
Notation value := (value_at R stops).

(** The terms that [t] reaches in at most [n] steps. *)
Fixpoint near (n : nat) (t : term) : list term :=
  t :: match n with
       | O => []
       | S n' => flat_map (fun m => flat_map (fun b => near n' (snd b)) (snd m)) (moves R t)
       end.

Lemma value_at_zero_near phi n : forall t,
  (forall u, In u (near n t) -> phi u <= 0) -> value phi n t <= 0.
Proof using Hwf.
  induction n as [|n IH]; intros t H;
    (apply value_at_cases; [intros _; apply H; now left | easy |]); [easy |].
  intros n' i d [= <-] _ Hm. apply expect_at_most; [eauto using move_dist |]. intros p u Hu.
  apply IH. intros v Hv. apply H. right. apply in_flat_map. exists (i, d).
  split; [now apply in_moves |]. apply in_flat_map. now exists (p, u).
Qed.

(** Finitely many terms matter, so the bounds for single terms add up. *)
Lemma value_at_pointwise n t d : nonneg_weights d ->
  (forall v, value (only v) n t <= expect d (only v)) ->
  forall phi, (forall u, 0 <= phi u) -> value phi n t <= expect d phi.
Proof using Hwf.
  intros Hd Hsingle.
  enough (H : forall open phi, (forall u, 0 <= phi u) ->
    (forall u, In u (near n t) -> phi u <= 0 \/ In u open) -> value phi n t <= expect d phi)
    by (intros; apply (H (near n t)); auto).
  induction open as [|v open IH]; intros phi Hphi Hopen.
  { apply Qle_trans with 0; [| now apply weighted_nonneg].
    apply value_at_zero_near. now intros u [H | []]%Hopen. }
  set (rest := fun u => (1 - only v u) * phi u).
  assert (Hsplit : forall u, phi u == phi v * only v u + rest u).
  { intros u. unfold rest. destruct (only_cases v u) as [[E ->] | [_ ->]]; [rewrite E |]; ring. }
  rewrite (value_at_ext R stops Hwf _ _ n t Hsplit), (expect_ext d _ _ (fun _ u _ => Hsplit u)).
  eapply Qle_trans; [now apply value_at_plus |].
  rewrite expect_plus, expect_scale, value_at_scale, !(Qmult_comm (phi v)) by auto.
  apply Qplus_le_compat; [now apply Qmult_le_compat_r |]. apply IH; intros u; unfold rest.
  - specialize (Hphi u). destruct (only_cases v u) as [[_ ->] | [_ ->]]; lra.
  - intros Hu%Hopen. destruct (only_cases v u) as [[_ ->] | [Hne ->]]; [left; lra |].
    destruct Hu as [H | [<- | H]]; [left; lra | easy | now right].
Qed.
End Pointwise.

Lemma combinations_nonneg ds : Forall nonneg_weights ds -> nonneg_weights (combinations ds).
Proof.
  unfold nonneg_weights. induction 1 as [| d ds Hd _ IH]; simpl; [now repeat constructor |].
  rewrite Forall_forall in *. intros c (b & Hb & (tail & <- & Htail)%in_map_iff)%in_flat_map.
  apply Qmult_le_0_compat; auto.
Qed.

Lemma candidates_nonneg f ds : Forall nonneg_weights ds -> nonneg_weights (candidates f ds).
Proof. intros H%combinations_nonneg. now apply Forall_map. Qed.

Lemma candidate_root f ds p w : In (p, w) (candidates f ds) -> exists vs, w = Fun f vs.
Proof. intros (c & [= _ <-] & _)%in_map_iff. eauto. Qed.

(** The weight of a list of arguments is the product of their weights. *)
Lemma combinations_product ds : forall phi (psi : nat -> term -> Q) ts,
  length ts = length ds ->
  (forall i t d, nth_error ts i = Some t -> nth_error ds i = Some d ->
     0 <= psi i t <= expect d (phi i)) ->
  0 <= product_over psi ts <= sum (fun c => fst c * product_over phi (snd c)) (combinations ds).
Proof.
  induction ds as [|d ds IH]; intros phi psi [|t ts] Hlength H; try easy.
  injection Hlength as Hlength. simpl.
  specialize (IH (fun i => phi (S i)) (fun i => psi (S i)) ts Hlength (fun i => H (S i))).
  specialize (H O t d eq_refl eq_refl). set (others := sum _ (combinations ds)) in IH.
  rewrite sum_flat_map, (sum_ext _ (fun b => others * (fst b * phi O (snd b)))), sum_scale.
  - unfold expect in H. nra.
  - intros b _. rewrite sum_map, (Qmult_comm others). unfold others. rewrite <- sum_scale.
    apply sum_ext. intros c _. simpl. ring.
Qed.

Lemma combination_length ds : forall c, In c (combinations ds) -> length (snd c) = length ds.
Proof.
  induction ds as [|d ds IH]; simpl; [now intros c [<- | []] |].
  intros c (b & _ & (tail & <- & Htail)%in_map_iff)%in_flat_map. simpl. auto.
Qed.

Lemma only_product f vs : forall us, length us = length vs ->
  only (Fun f vs) (Fun f us) == product_over (fun i => only (nth i vs (Var 0))) us.
Proof.
  unfold only. simpl. rewrite Nat.eqb_refl. simpl.
  induction vs as [|v vs IH]; intros [|u us] Hlength; try easy. injection Hlength as Hlength. simpl.
  rewrite <- (IH us Hlength). destruct (term_eqb u v); simpl; ring.
Qed.

Section Results.
Variable st : state.
Hypothesis Hwf : wf_system st.
Hypothesis Hinnermost : is_innermost st = true.

(** Within [n] steps, no outcome of [t] is more likely than its weight in [d]. *)
Definition bounds_outcomes (n : nat) (t : term) (d : dist) : Prop := nonneg_weights d /\
  forall phi, (forall u, 0 <= phi u) -> of_outcome st phi n t <= expect d phi.

Lemma normal_bounds_outcomes n t : is_normal st t = true -> bounds_outcomes n t [(1, t)].
Proof using.
  intros Ht. split; [now repeat constructor |]. intros phi _. unfold of_outcome, expect.
  rewrite value_at_stop by assumption. simpl. lra.
Qed.

Variables (n f : nat) (ts : list term) (ds : list dist).
Hypothesis Hbelow : Forall2 (bounds_outcomes n) ts ds.

Lemma candidates_of_bounds : nonneg_weights (candidates f ds).
Proof using Hbelow.
  clear - Hbelow. apply candidates_nonneg. induction Hbelow as [| t d ? ? [Hd _]]; auto.
Qed.

Lemma result_as_candidate w :
  of_result st (only w) n (Fun f ts) <= expect (candidates f ds) (only w).
Proof using All.
  assert (Hlength : forall A B (P : A -> B -> Prop) l l', Forall2 P l l' -> length l = length l')
    by (induction 1; simpl; auto).
  destruct (classic (exists vs, w = Fun f vs /\ length vs = length ts)) as [(vs & -> & Hvs) | Hw].
  2: { apply of_result_at_most; auto using weighted_nonneg, candidates_of_bounds, only_nonneg.
       intros u (g & us & vs & [= <- <-] & -> & H%Hlength).
       destruct (only_cases w (Fun f vs)) as [[<- _] | [_ ->]]; [destruct Hw; eauto |].
       auto using weighted_nonneg, candidates_of_bounds, only_nonneg. }
  set (phi := fun i => only (nth i vs (Var 0))). pose proof (Hlength _ _ _ _ _ Hbelow) as Hds.
  apply Qle_trans with (of_result st (fun u => product_over phi (arguments u)) n (Fun f ts)).
  { apply of_result_le_on; try easy. intros u (g & ? & us & [= <- <-] & -> & H%Hlength).
    rewrite only_product by congruence. apply Qle_refl. }
  eapply Qle_trans; [apply of_result_product; try assumption; intros; apply only_nonneg |].
  unfold expect, candidates. rewrite sum_map. cbn [fst snd].
  rewrite (sum_ext _ (fun c => fst c * product_over phi (snd c)))
    by (intros c Hc%combination_length; rewrite only_product by congruence; reflexivity).
  apply combinations_product; [assumption |]. intros i t d Ht Hd.
  split; [apply value_at_nonneg, only_nonneg |]. generalize (only_nonneg (nth i vs (Var 0))).
  enough (H : bounds_outcomes n t d) by apply H. clear - Hbelow Ht Hd. revert i Ht Hd.
  induction Hbelow; intros [|i]; simpl; [easy.. | congruence | eauto].
Qed.

(** Only the candidates in ANF can be results. *)
Lemma results_among_candidates V W : (forall u, 0 <= W u) ->
  (forall p w, In (p, w) (candidates f ds) -> is_anf st w = true -> V w <= W w) ->
  of_result st V n (Fun f ts) <= expect (candidates f ds) W.
Proof using All.
  intros HW H. set (V' := fun u => if is_anf st u then Qmax 0 (V u) else 0).
  apply Qle_trans with (of_result st V' n (Fun f ts)).
  { apply value_at_le_on; [assumption |]. intros u _ Hu. unfold V'. rewrite Hu. apply Q.le_max_r. }
  eapply Qle_trans.
  - apply (value_at_pointwise st _ Hwf _ _ _ candidates_of_bounds result_as_candidate).
    intros u. unfold V'. destruct (is_anf st u); [apply Q.le_max_l | easy].
  - apply weighted_le; [exact candidates_of_bounds |]. intros p w Hw. unfold V'.
    destruct (is_anf st w) eqn:Hanf; [apply Q.max_lub |]; eauto.
Qed.
End Results.
