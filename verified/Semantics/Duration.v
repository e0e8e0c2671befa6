(** The expected number of steps, free ones included, and the cost below a constructor. *)
From Surely Require Import Prelude Base.Sequences Semantics.Lasting Semantics.Eager.

Lemma sum_middle {A} (F : A -> Q) ls a rs : sum F (ls ++ a :: rs) == sum F (ls ++ rs) + 1 * F a.
Proof. rewrite !sum_app. cbn [sum]. ring. Qed.

(** A step in one argument changes one summand. *)
Lemma sum_after_step (F G : term -> Q) price ls t rs d : is_dist d -> (forall u, F u <= G u) ->
  price + expect d F <= G t ->
  price + expect d (fun u => sum F (ls ++ u :: rs)) <= sum G (ls ++ t :: rs).
Proof.
  intros Hd Hle Hstep. rewrite (expect_ext d _ _ (fun _ u _ => sum_middle F ls u rs)).
  rewrite expect_affine, sum_middle by assumption.
  pose proof (sum_le F G (ls ++ rs) (fun u _ => Hle u)). lra.
Qed.

Section Duration.
Variable R : system.
Hypothesis Hwf : wf_system R.

Lemma cost_of_arguments price f : (forall ts, ~ redex R (Fun f ts)) ->
  forall n ts, worst_cost R price n (Fun f ts) <= sum (worst_cost R price n) ts.
Proof using Hwf.
  intros Hf. induction n as [|n IH]; intros ts; [now apply sum_nonneg |].
  apply best_move_le; [auto using sum_nonneg, worst_cost_nonneg |]. intros i d Hm. cbn [fst snd].
  fold (worst_cost R). inversion Hm as [? r s ? Hr%nth_error_In E | ? ls t rs ? d' Hinner]; subst.
  { destruct (Hf ts). now exists r, s. }
  pose proof (move_dist R Hwf _ _ _ Hinner) as Hd.
  eapply Qle_trans; [| apply (sum_after_step (worst_cost R price n))];
    eauto using worst_cost_mono, worst_cost_move.
  rewrite expect_map. now apply Qplus_le_r, expect_le.
Qed.

Definition duration : nat -> term -> Q := worst_cost R (fun _ => 1).

Lemma duration_move n t i d : move R t i d -> 1 + expect d (duration n) <= duration (S n) t.
Proof using Hwf. exact (worst_cost_move R Hwf (fun _ => 1) n t i d). Qed.

Lemma duration_le n t q : 0 <= q -> (forall i d, move R t i d -> 1 + expect d (duration n) <= q) ->
  duration (S n) t <= q.
Proof using. intros Hq Hmoves. now apply best_move_le. Qed.

Lemma duration_nonneg n t : 0 <= duration n t.
Proof using. apply worst_cost_nonneg. Qed.

Lemma duration_mono m n t : (m <= n)%nat -> duration m t <= duration n t.
Proof using Hwf. now apply worst_cost_mono. Qed.

Lemma duration_succ n : forall t, duration (S n) t <= 1 + duration n t.
Proof using Hwf.
  induction n as [|n IH]; intros t.
  - apply duration_le; [easy |]. intros i d Hd%(move_dist R Hwf).
    now apply Qplus_le_r, expect_at_most.
  - apply duration_le; [pose proof (duration_nonneg (S n) t); lra |]. intros i d Hm.
    apply Qplus_le_r. eapply Qle_trans; [| exact (duration_move _ _ _ _ Hm)].
    apply (move_dist R Hwf) in Hm. rewrite <- (expect_const d 1 Hm) at 1. rewrite <- expect_plus.
    now apply expect_le.
Qed.

Lemma duration_past_retries t i d u : move R t i d -> leads_to t u d ->
  forall n, duration n u <= duration n t -> 1 + duration n u <= duration (S n) t.
Proof using Hwf.
  intros Hm [_ Hall] n Hle. eapply Qle_trans; [| exact (duration_move _ _ _ _ Hm)].
  apply Qplus_le_r, expect_at_least; [eauto using move_dist |]. intros p v [-> | ->]%Hall; lra.
Qed.

(** * Lower bounds *)

(** Some scheduler takes at least [q] steps from [t], in the mean. *)
Definition takes (t : term) (q : Q) : Prop := exists n, q <= duration n t.

Lemma takes_less t a b : takes t b -> a <= b -> takes t a.
Proof using. intros [n Hn] Hle. exists n. lra. Qed.

Lemma takes_nothing t : takes t 0.
Proof using. now exists O. Qed.

Lemma takes_past_retries t i d u q : move R t i d -> leads_to t u d -> takes u q -> takes t (1 + q).
Proof using Hwf.
  intros Hm Hleads [n Hn]. pose proof (duration_past_retries t i d u Hm Hleads) as Hnext.
  exists (S n). eapply Qle_trans; [| apply Hnext]; [lra |]. clear Hn.
  induction n as [|n IH]; [easy |]. eapply Qle_trans; [apply duration_succ | now apply Hnext].
Qed.

Lemma takes_move t i g d F : move R t i (map_dist g d) ->
  (forall p b, In (p, b) d -> takes (g b) (F b)) -> takes t (1 + expect d F).
Proof using Hwf.
  intros Hm Hbranches.
  destruct (finally_all (fun b n => F (snd b) <= duration n (g (snd b))) d) as [n Hn].
  { intros [p b] [n Hn]%Hbranches. exists n. intros k Hk. eauto using Qle_trans, duration_mono. }
  exists (S n). eapply Qle_trans; [| exact (duration_move _ _ _ _ Hm)]. rewrite expect_map.
  apply Qplus_le_r, expect_le; [eauto using is_dist_unmap, move_dist |].
  intros p b. apply (Hn n (le_n _) (p, b)).
Qed.

Lemma duration_in_argument f ls rs q k : (forall u, q <= duration k (Fun f (ls ++ u :: rs))) ->
  forall j t, q + duration j t <= duration (j + k) (Fun f (ls ++ t :: rs)).
Proof using Hwf.
  intros Hrest. induction j as [|j IH]; intros t; [rewrite (Qplus_0_r q); apply Hrest |].
  enough (duration (S j) t <= duration (S j + k) (Fun f (ls ++ t :: rs)) - q) by lra.
  apply duration_le.
  { pose proof (duration_mono k (S j + k) (Fun f (ls ++ t :: rs)) ltac:(lia)).
    specialize (Hrest t). lra. }
  intros i d Hm. pose proof (duration_move (j + k) _ _ _ (move_below R f ls t rs i d Hm)) as Hstep.
  apply (move_dist R Hwf) in Hm. rewrite expect_map in Hstep.
  pose proof (expect_le d _ _ Hm (fun _ u _ => IH u)) as Hmean.
  rewrite expect_plus, expect_const in Hmean by assumption. cbn [Nat.add]. lra.
Qed.

Lemma takes_arguments {A} f (g : A -> term) F l :
  (forall a, In a l -> takes (g a) (F a)) -> takes (Fun f (map g l)) (sum F l).
Proof using Hwf.
  intros Hall. enough (exists n, forall ls, sum F l <= duration n (Fun f (ls ++ map g l))) as [n Hn]
    by (exists n; apply (Hn [])).
  induction l as [|a l IH]; [now exists O |]. destruct IH as [k Hk]; [auto using in_cons |].
  destruct (Hall a (in_eq _ _)) as [j Hj]. exists (j + k)%nat. intros ls. cbn [sum map].
  eapply Qle_trans; [| apply duration_in_argument with (q := sum F l)]; [lra |].
  intros u. specialize (Hk (ls ++ [u])). now rewrite <- app_assoc in Hk.
Qed.
End Duration.

Lemma eager_duration st from n : wf_state st ->
  forall t, duration (innermost st) n t <= worst_cost (eager st from) unit_price n t.
Proof.
  intros Hwf%(eager_wf st from)%wf_rules. induction n as [|n IH]; intros t; [easy |].
  apply duration_le; [apply worst_cost_nonneg |]. intros i d [Hm E]%(eager_move st from).
  eapply Qle_trans; [| eapply worst_cost_move; eassumption]. unfold unit_price at 1.
  rewrite E, counted_not_free. apply Qplus_le_r, expect_le; eauto using move_dist.
Qed.
