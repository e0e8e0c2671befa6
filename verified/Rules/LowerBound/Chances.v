(** A chance that no round lowers in the mean, and that ends at 0, is a chance to play for ever. *)
From Surely Require Import Prelude Semantics.Strategies.
From Surely Require Import Rules.LowerBound.Program Rules.LowerBound.Averages Rules.LowerBound.Stacks.

Section Chances.
Context {P : program}.
Hypothesis HP : playable P.
Implicit Types (k : copy P) (ks : list (copy P)) (stack : list (tree (copy P))).

(** A function of the pending copies of all levels, in the order of their plays. *)
Variable odds : list (copy P) -> Q.
Hypothesis Hlimit : forall ks, odds ks <= 1.
Hypothesis Hempty : odds [] <= 0.
Hypothesis Hkept : forall k rest,
  odds (k :: rest) <= average (round k) (fun l => odds (copies l ++ rest)).

(** The mean [odds] of [ks], followed by the copies that the trees of [stack] will come to. *)
Fixpoint odds_before stack ks : Q :=
  match stack with
  | [] => odds ks
  | t :: stack' => average t (fun l => odds_before stack' (ks ++ copies l))
  end.

Lemma odds_before_limit stack : Forall proper stack -> forall ks, odds_before stack ks <= 1.
Proof using Hlimit. induction 1; intros ks; simpl; auto using average_at_most. Qed.

Lemma odds_before_kept stack : Forall proper stack -> forall k rest,
  odds_before stack (k :: rest) <= average (round k) (fun l => odds_before stack (copies l ++ rest)).
Proof using Hkept.
  induction 1 as [| t stack Ht _ IH]; intros k rest; simpl; [apply Hkept |].
  rewrite average_swap. apply average_le; [assumption |]. intros m _. rewrite IH.
  apply Qle_lteq. right. apply average_ext. intros l. now rewrite app_assoc.
Qed.

Section Runs.
Variables (R : system) (runs : list (tree (copy P)) -> term -> Prop).
Hypothesis Hwf : wf_system R.
Hypothesis Hruns : carries_out P R runs.

Definition promised (t : term) (v : Q) : Prop :=
  exists stack, Forall proper stack /\ runs stack t /\ v = odds_before stack [].

Lemma stack_promised stack t :
  Forall proper stack -> runs stack t -> leads R no_price promised true t (odds_before stack []).
Proof using. intros Hstack Ht. eapply leads_promised; [now exists stack | apply Qle_refl]. Qed.

Lemma stack_leads : forall stack, Forall proper stack ->
  forall t, runs stack t -> leads R no_price promised false t (odds_before stack []).
Proof using HP Hempty Hkept Hwf Hruns.
  intros stack. pattern stack. apply stack_induction; [assumption | ..]; clear stack.
  - intros _ t _. now apply leads_nothing.
  - intros stack IH Hstack%Forall_inv_tail t Ht%(runs_leaf _ _ Hruns).
    apply (leads_le _ _ _ _ _ _ _ (IH Hstack t Ht)). simpl. rewrite average_leaf. apply Qle_refl.
  - intros c bs stack IH [Hstep Hstack]%Forall_cons_iff t (i & d & Hm & E & Hd)%(runs_step _ _ Hruns).
    inversion_clear Hstep as [| ? ? _ _ Hproper |]. eapply leads_le.
    + eapply (leads_spread R Hwf _ _ _ _ _ i d Hm). rewrite <- E, orb_false_r.
      apply (spread_subtrees (fun s => runs (s :: stack)) _
        (fun s => odds_before (s :: stack) []) _ _ Hd).
      intros p s u Hs Hu. destruct c; [apply stack_promised | apply (IH eq_refl p)]; eauto.
    + simpl. rewrite average_step. unfold no_price. rewrite Qplus_0_l. apply Qle_refl.
  - intros k next stack IH Hall t [Ht | (i & d & Hm & Hcounted & Hd)]%(runs_copy _ _ Hruns).
    + apply Forall_cons_iff in Hall as [Hcopy Hstack]. inversion_clear Hcopy as [| | ? ? Hnext].
      eapply leads_le; [apply IH; [constructor; [apply HP | auto] | assumption] |].
      simpl. rewrite average_copy, average_swap. apply average_le; [assumption |].
      intros l _. now apply odds_before_kept.
    + apply (leads_move _ _ _ _ _ _ i d (fun _ => odds_before (Copy k next :: stack) []) Hm).
      * rewrite Hcounted. eauto using stack_promised.
      * rewrite expect_const by eauto using move_dist. unfold no_price. lra.
Qed.
End Runs.

Theorem odds_not_ast R k t :
  wf_system R -> plays R P k t -> start_term R t -> 0 < odds [k] -> holds R NonAST.
Proof using All.
  intros Hwf (runs & Hruns & Ht) Hstart Hodds.
  apply (kept_promises_not_ast R Hwf (promised runs)) with t (odds_before [Copy k Leaf] []).
  - intros u v (stack & Hstack & Hu & ->). auto using odds_before_limit, stack_leads.
  - assumption.
  - apply stack_promised; [repeat constructor | assumption].
  - simpl. now rewrite average_copy, average_leaf.
Qed.
End Chances.

(** * The weights that count for [drift] and [escape] *)
Section Stakes.
Context {P : program}.
Implicit Types (k : copy P).

Definition stake (top : nat) k : Q := if level k =? top then clip (weight k) else 0.

Lemma stake_nonneg top k : 0 <= stake top k.
Proof using. unfold stake. destruct (_ =? _); [apply clip_nonneg | apply Qle_refl]. Qed.

Lemma weight_le_stake k : weight k <= stake (level k) k.
Proof using. unfold stake. rewrite Nat.eqb_refl. apply le_clip. Qed.

Lemma stake_cases a top width k : sustained P a top width -> a <> Growth ->
  stake top k == 0 \/
  level k = top /\ stake top k == weight k /\ 0 < weight k /\
  weight k <= average (round k) (weight_after k) /\ moves_gently a width k.
Proof using.
  intros H Ha. specialize (H k). unfold stake. destruct (Nat.eqb_spec (level k) top); [| now left].
  pose proof (clip_cases (weight k)) as Hcases.
  destruct (Qlt_le_dec 0 (weight k)); [right | left; lra].
  assert (Hkept : weight k <= average (round k) (weight_after k)).
  { apply weight_kept in H. unfold keeps_weight in H. destruct a; (congruence || lra). }
  repeat split; [assumption || lra.. |]. destruct (stops_or_gentle _ _ _ H) as [E |]; [| assumption].
  rewrite E, average_leaf in Hkept. change (weight_after k _) with 0 in Hkept. lra.
Qed.
End Stakes.
